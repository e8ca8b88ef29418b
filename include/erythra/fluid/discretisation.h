#pragma once

#include "erythra/fluid/boundaries.h"
#include "erythra/fluid/flow.h"
#include "erythra/mesh/cell_map.h"
#include "erythra/mesh/space.h"

#include <memory>
#include <optional>

namespace erythra {

template <int dim>
class Surroundings;

/// The flow problem, apart from its mesh.
template <int dim>
struct FluidProblem {
  /// The unit length to the power of a volume, and to so much more.
  double unit_volume(int extra_power = 0) const {
    return std::pow(unit_length, domain.volume_dimension() + extra_power);
  }

  /// Whether the outer fluid has one viscosity.
  bool is_uniform() const { return !viscosity_factor && thinning == nullptr; }

  const Domain<dim>& domain;
  const Flow<dim>& flow;
  const Boundaries<dim>& boundaries;
  double viscosity;
  double density;
  Element velocity_element;
  Element pressure_element;
  /// With this length and the viscosity, every unknown and every equation is scaled to a velocity.
  double unit_length;
  /// Multiplies the viscosity, place by place.
  std::optional<Field<dim>> viscosity_factor = std::nullopt;
  Point<dim> gravity = Point<dim>::Zero();
  /// Null unless the domain is a cut-out.
  const Surroundings<dim>* surroundings = nullptr;
  /// Null for a Newtonian fluid. Otherwise `viscosity` is its typical one.
  const Thinning* thinning = nullptr;
};

/// The flow problem on one mesh: its spaces, its data, and the layout of its unknowns.
///
/// A rank's unknowns are its velocities, then its pressures, then on the root the extra force that
/// holds a flow rate.
template <int dim>
struct Discretisation {
  Discretisation(const FluidProblem<dim>& fluid_problem,
                 const std::shared_ptr<const Mesh<dim>>& mesh);

  const Mesh<dim>& mesh() const { return velocity.mesh(); }
  int points_per_cell() const { return CellRule<dim>::of(velocity.element()).size(); }
  Eigen::Index velocity_size() const { return velocity.owned_count() * dim; }
  Eigen::Index pressure_size() const { return pressure.owned_count(); }
  Eigen::Index drive_size() const {
    return holds_flow_rate && mesh().communicator().is_root() ? 1 : 0;
  }
  Eigen::Index size() const { return velocity_size() + pressure_size() + drive_size(); }

  /// The entries of the fixed nodes. Collective, like the next two.
  Vector wall_velocity(double time) const;
  /// A distributed local vector.
  Vector undisturbed_velocity() const;
  /// The mean along x. In 2D it is per unit depth.
  double flow_rate(const Vector& local_velocity) const;

  /// The integrals of the body force and of the pressure on openings against each shape, as a local
  /// vector that is not collected.
  Vector load(double time) const;

  FluidProblem<dim> problem;
  bool holds_flow_rate;
  Space<dim> velocity;
  Space<dim> pressure;
  /// Over all ranks.
  long unknown_count;

  /// These are in the unit length: for each quadrature point of each cell, and for each cell.
  Vector point_volumes;
  Vector cell_sizes;
  /// On the boundaries that are open, or have a given flow rate.
  std::vector<FacePoint<dim>> opening_points;

  /// These three are integrals against each shape over this rank's cells, as local vectors that are
  /// not collected.
  Vector divergence_source;
  Vector velocity_volumes;
  Vector pressure_volumes;
  /// Of the whole domain, in the unit length.
  double volume;
  /// The owned entries of the pressure that is one everywhere.
  Vector unit_pressure;
  /// What the interpolated undisturbed flow lacks of the exact one.
  double missing_flow_rate = 0;

 private:
  Vector evaluate_walls(double time) const;
  Vector evaluate_load(double time) const;
  void sustain_undisturbed_flow();

  bool is_steady_;
  Vector first_walls_;
  Vector first_load_;
};

}  // namespace erythra
