#pragma once

#include "erythra/body/membrane_forces.h"
#include "erythra/body/membrane_viscosity.h"
#include "erythra/body/rigid_body.h"
#include "erythra/body/tweezers.h"
#include "erythra/surface/shape_input.h"

namespace erythra {

/// What tells one membrane from another.
template <int dim>
struct MembraneMaterial {
  /// The whole energy density.
  std::unique_ptr<MembraneLaw<dim>> law;
  /// The part of it that is reported as bending energy, or null.
  std::unique_ptr<MembraneLaw<dim>> bending;
  /// The law's modulus as a force per length, for a body of radius R. It defines Ca = μ γ R / this.
  double stiffness = 0;
  /// If given, a tension multiplier holds the local area: exactly, or up to this strain per
  /// tension.
  std::optional<double> area_compliance;
  /// Control points need not follow the material, and may be spread anew.
  bool is_fluid = false;
  /// If given, the membrane is a polygon with so many nodes.
  std::optional<int> node_count;
  /// The volume gained per inner pressure.
  double volume_compliance = 0;
  /// The control points slide under the layer that keeps its area, as in a SlidingMembrane.
  bool slides = false;

  /// Null if the start shape, shrunk by `inflation`, is free of stress.
  std::unique_ptr<Shape<dim>> stress_free_shape;
  double inflation = 1;
  /// The start shape is first relaxed to a minimum of the energy.
  bool starts_relaxed = false;

  /// If given, the law's own bending modulus, which is topped up under a compression far beyond the
  /// stiffness.
  std::optional<double> guarded_bending;
  double usual_viscosity_ratio = 1;
  ParasiteDefaults parasite;
  std::optional<Tweezers<dim>> tweezers;
};

/// A massless surface that encloses a fixed volume of fluid. A model derives from this class only
/// to declare its parameters and to give its material.
template <int dim>
class Membrane : public Body<dim> {
 public:
  /// Declares the keys that every membrane has.
  static void declare(Schema& schema);
  /// Declares Bending modulus, which it returns, Spontaneous curvature and Start.
  static Parameter& declare_bending(Schema& schema);

  std::unique_ptr<Body<dim>> make_parasite() const override;
  double inner_viscosity() const override { return viscosity_ratio_; }
  bool has_inner_flow() const override { return has_inner_flow_; }
  double relaxation_speed() const override {
    return material_.stiffness / this->scales().viscosity;
  }
  double shear_modulus() const override { return material_.is_fluid ? 0 : material_.stiffness; }
  double resolving_cell_size() const override;
  std::map<std::string, double> dimensionless_groups() const override;
  BodyState<dim> initial_state(double spacing) const override;
  void place(BodyState<dim>& state) const override;
  Kinematics kinematics(const BodyState<dim>& state) const override;
  Vector coordinate_rates(const BodyState<dim>& state) const override;
  Mechanics mechanics(const BodyState<dim>& state, bool with_tangent) const override;
  SparseMatrix friction(const BodyState<dim>& state, const Kinematics& kinematics) const override;
  void prepare_step(BodyState<dim>& state) const override;
  void remember(BodyState<dim>& predicted, const Past<dim>& past) const override;
  bool resample(const std::vector<BodyState<dim>*>& history, double spacing) const override;
  double bending_energy(const BodyState<dim>& state) const override;
  double inner_pressure(const BodyState<dim>& state) const override;
  bool has_pulse_between(double start, double end) const override {
    return material_.tweezers && material_.tweezers->has_pulse_between(start, end);
  }
  double pulling_force(double time) const override;
  Vector tension(const BodyState<dim>& state) const override;
  Vector strain(const BodyState<dim>& state) const override;
  void save_shape(const BodyState<dim>& state, Record& record) const override;

  /// That of which `mechanics` gives the gradient, apart from the multipliers' and tweezers' terms.
  virtual double energy(const BodyState<dim>& state) const;

 protected:
  using MaterialReader = MembraneMaterial<dim> (*)(const Section&, const Shape<dim>&,
                                                   const FlowScales&);

  Membrane(const Section& section, const FlowScales& scales, MaterialReader read_material,
           const std::optional<ShapeDefaults>& defaults = std::nullopt);

 private:
  double capillary_number() const;
  MembraneConstraints constraints() const;

  Surface<dim> discretised(const Shape<dim>& shape, double spacing) const;
  BodyState<dim> at_rest(const Surface<dim>& surface) const;
  /// These two are centred, and not yet turned.
  BodyState<dim> built_state(double spacing) const;
  BodyState<dim> saved_state(double spacing) const;

  MembraneMaterial<dim> material_;
  bool is_lagrange_;
  double viscosity_ratio_;
  bool has_inner_flow_;
  SurfaceViscosity surface_viscosity_;
};

}  // namespace erythra
