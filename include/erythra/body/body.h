#pragma once

#include "erythra/input/registry.h"
#include "erythra/surface/shape.h"

#include <map>
#include <optional>

namespace erythra {

struct ViscousStep;

/// Everything about a body that changes in time. It is empty on a rank that does not hold the body.
template <int dim>
struct BodyState {
  bool is_held() const { return surface.basis != nullptr; }

  Surface<dim> surface;
  /// The control points of the stress-free shape, or of a rigid body in its own frame.
  Points<dim> reference;
  /// What is integrated in time: a membrane's control points, or a rigid body's centre and
  /// attitude. A cytoskeleton that slides adds the excess of lipid at each control point.
  Vector coordinates;
  /// The velocities that are unknown.
  Vector rates;
  /// The Lagrange multipliers of the body's own constraints.
  Vector multipliers;
  Points<dim> velocity;
  /// Per area, on the fluid.
  Points<dim> force;
  /// Each control point's share of the tweezers' force, if there are any.
  Vector grip = {};
  double time = 0;
  /// A bending modulus against wrinkles that are too fine for the control points.
  double wrinkle_guard = 0;
  /// For each marker, a facet of the tessellation and then the weights of its corners.
  Points<dim + 1> markers = {};
  /// Null unless the state is within a step, and its membrane is viscous.
  std::shared_ptr<const ViscousStep> viscous_step = nullptr;
};

/// A step takes the rate of any quantity as (its new value - Σ factor × a past value) / weight.
template <int dim>
struct Past {
  std::vector<const BodyState<dim>*> states;
  std::vector<double> factors;
  double weight;
};

template <int dim>
Record state_record(const BodyState<dim>& state);
/// Throws BadValue.
template <int dim>
BodyState<dim> restored_state(const Record& record);

/// The velocity of the control points is `map` × rates + `imposed`.
struct Kinematics {
  bool slides() const { return motion.size() > 0; }
  /// Takes the rates to those of what the body's mechanics depend on.
  const SparseMatrix& own_map() const { return slides() ? motion : map; }

  SparseMatrix map;
  Vector imposed;
  /// Empty unless the control points slide under the layer that the fluid wets. `map` then gives
  /// that layer's velocity, and this the rates of the coordinates.
  SparseMatrix motion = {};
};

/// A body's own mechanics at one state, with E its energy, c its constraints and λ their
/// multipliers.
struct Mechanics {
  /// E' + c'ᵀ λ, with respect to the control points, or to all coordinates if those slide.
  Vector gradient;
  Vector constraints;
  /// The constraints are met as c = compliance × λ, which keeps redundant ones solvable.
  SparseMatrix compliance;
  /// These two are filled only on request: c', and the derivative of the gradient.
  SparseMatrix jacobian;
  SparseMatrix stiffness;
};

/// What sets one body of a population apart from the one that its subsection describes.
struct Member {
  long index = 0;
  /// Factors on its lengths and on its moduli.
  double size = 1;
  double stiffness = 1;
  Point<3> centre = Point<3>::Zero();
  Tensor<3> rotation = Tensor<3>::Identity();
  /// The row of a file that placed it, if one did.
  std::optional<Origin> row = std::nullopt;
};

/// What a body needs to know of the surrounding flow, and of its place in a population.
struct FlowScales {
  double viscosity;
  double shear_rate;
  bool is_axisymmetric = false;
  /// Empty if densities have no effect: without inertia and gravity.
  std::optional<double> density = std::nullopt;
  std::optional<Member> member = std::nullopt;
  /// Whether the outer fluid has one viscosity everywhere.
  bool is_uniform = true;
  /// Fluid/Viscosity over `viscosity`, which for a thinning fluid is the one at `shear_rate`.
  double stated_viscosity = 1;
};

/// A closed surface with its mechanics. It knows no fluid, and holds nothing that changes in time.
template <int dim>
class Body {
 public:
  virtual ~Body() = default;

  const std::string& name() const { return name_; }
  /// Where the body was described, for messages.
  const Section& section() const { return section_; }
  const Shape<dim>& shape() const { return *shape_; }
  const Point<dim>& start_centre() const { return centre_; }
  const Tensor<dim>& start_rotation() const { return rotation_; }

  /// A parasite has that of its cell.
  const std::optional<Member>& member() const { return scales_.member; }
  /// The factors of that member, or of the one that was saved.
  double size_factor() const { return size_factor_; }
  double stiffness_factor() const { return stiffness_factor_; }
  /// The cell that this body lives in, or null.
  const Body* host() const { return host_; }
  bool has_saved_parasite() const { return saved_ && saved_->has("parasite"); }
  virtual std::unique_ptr<Body> make_parasite() const { return nullptr; }

  /// Relative to the outer fluid's viscosity.
  double outer_viscosity() const { return host_ == nullptr ? 1 : host_->inner_viscosity(); }
  virtual double inner_viscosity() const { return outer_viscosity(); }
  /// Whether the excess viscosity of the inside acts as a friction on the surfaces around it. The
  /// fluid's mesh then has the outer viscosity there.
  virtual bool has_inner_flow() const { return false; }
  /// The two viscosities, as the fluid's mesh has them.
  double meshed_outer_viscosity() const {
    return host_ == nullptr ? 1 : host_->meshed_inner_viscosity();
  }
  double meshed_inner_viscosity() const {
    return has_inner_flow() || is_rigid() ? meshed_outer_viscosity() : inner_viscosity();
  }

  /// Relative to the outer fluid's density.
  double outer_density() const { return host_ == nullptr ? 1 : host_->density(); }
  double density() const { return density_; }
  /// A rigid body carries all its mass itself, so that the fluid inside follows it at once.
  virtual double inner_fluid_density() const { return density_; }
  /// The momentum that the body carries itself is this times its rates.
  virtual SparseMatrix inertia(const BodyState<dim>& state) const {
    return {state.rates.size(), state.rates.size()};
  }

  const FlowScales& scales() const { return scales_; }

  /// The speed at which the body is driven through a stream, and the one at which it relaxes by
  /// itself.
  virtual double imposed_speed(const Point<dim>& /*stream*/) const { return 0; }
  virtual double relaxation_speed() const { return 0; }

  bool is_rigid() const { return relaxation_speed() == 0; }
  /// Of the surface, at small strain.
  virtual double shear_modulus() const { return 0; }
  /// Whether its forces depend on its shape alone, and not on which point lies where.
  bool is_fluid() const { return !is_rigid() && shear_modulus() == 0; }

  /// The size of fluid cells that this body needs for results within about 1 %.
  virtual double resolving_cell_size() const = 0;

  virtual std::map<std::string, double> dimensionless_groups() const { return {}; }

  /// At rest, with control points about `spacing` apart.
  virtual BodyState<dim> initial_state(double spacing) const = 0;

  /// Brings the surface in line with the coordinates.
  virtual void place(BodyState<dim>& state) const = 0;
  /// Scales a state and turns it about the origin, and then shifts it. This version serves a body
  /// whose coordinates are its control points.
  virtual void transform(BodyState<dim>& state, double scale, const Tensor<dim>& rotation,
                         const Point<dim>& shift) const;
  virtual Kinematics kinematics(const BodyState<dim>& state) const = 0;
  /// Gives the state the rates that come closest to a velocity of its control points.
  void follow(BodyState<dim>& state, const Vector& velocity) const;
  /// The time derivative of the coordinates.
  virtual Vector coordinate_rates(const BodyState<dim>& state) const = 0;
  virtual Mechanics mechanics(const BodyState<dim>& state, bool with_tangent) const = 0;

  /// Takes the rates to the force that resists them, as far as `mechanics` leaves that out.
  virtual SparseMatrix friction(const BodyState<dim>& state,
                                const Kinematics& /*kinematics*/) const {
    return {state.rates.size(), state.rates.size()};
  }

  /// Sets what stays fixed during a step, from the last state.
  virtual void prepare_step(BodyState<dim>& /*state*/) const {}
  /// The same from the predicted state and its past.
  virtual void remember(BodyState<dim>& /*predicted*/, const Past<dim>& /*past*/) const {}

  /// Spreads the control points anew if that is allowed and needed. The newest state comes first.
  /// Returns whether it did.
  virtual bool resample(const std::vector<BodyState<dim>*>& /*history*/, double /*spacing*/) const {
    return false;
  }

  virtual double bending_energy(const BodyState<dim>& /*state*/) const { return 0; }
  /// The uniform part of the pressure jump, which the fluid's own pressure leaves out.
  virtual double inner_pressure(const BodyState<dim>& /*state*/) const { return 0; }
  /// Whether an outside force rises and falls again between two times, unseen at either.
  virtual bool has_pulse_between(double /*start*/, double /*end*/) const { return false; }
  /// That of the tweezers, on each end.
  virtual double pulling_force(double /*time*/) const { return 0; }

  /// These two give a value per control point: the mean in-plane tension, and the shear strain
  /// (λ₁ - λ₂)/(λ₁ + λ₂) of the principal stretches.
  virtual Vector tension(const BodyState<dim>& state) const {
    return Vector::Zero(state.surface.controls.cols());
  }
  virtual Vector strain(const BodyState<dim>& state) const {
    return Vector::Zero(state.surface.controls.cols());
  }

  /// Adds to a saved cell's record what this model needs to start from the state.
  virtual void save_shape(const BodyState<dim>& /*state*/, Record& /*record*/) const {}
  /// That record, if the body starts from one.
  const std::optional<Record>& saved() const { return saved_; }

  /// Declares the keys that every model has.
  static void declare(Schema& schema);
  /// Those of them that a parasite has too.
  static void declare_density(Schema& schema);
  static void declare_conductivity(Schema& schema);

 protected:
  /// Reads the placement.
  Body(const Section& section, const FlowScales& scales, std::unique_ptr<Shape<dim>> shape);
  /// For a parasite, whose offset and inclination are in its host's own frame. A saved one
  /// keeps its place in the cell instead.

  Body(const Section& section, std::unique_ptr<Shape<dim>> shape, const Body& host,
       const Point<dim>& offset);

  /// Nothing moves and nothing pushes. The model adds the coordinates, rates and multipliers.
  static BodyState<dim> resting_state(const Surface<dim>& reference);

 private:
  void read_density();
  void adopt_saved_rotation();

  std::string name_;
  FlowScales scales_;
  double density_ = 1;
  double size_factor_ = 1;
  double stiffness_factor_ = 1;
  const Section& section_;
  std::unique_ptr<Shape<dim>> shape_;
  const Body* host_;
  Point<dim> centre_;
  Tensor<dim> rotation_;
  std::optional<Record> saved_;
};

template <int dim>
using BodyModels = Registry<Body<dim>, const FlowScales&>;

template <int dim>
using Bodies = std::vector<std::shared_ptr<const Body<dim>>>;

template <int dim>
using BodyStates = std::vector<BodyState<dim>>;

/// One past the last of the bodies that float in this one, which follow it in the list.
template <int dim>
int family_end(const Bodies<dim>& bodies, int host) {
  int end = host + 1;
  while (end < static_cast<int>(bodies.size()) && bodies[end]->host() == bodies[host].get())
    ++end;
  return end;
}

template <int dim>
std::vector<Surface<dim>> surfaces_of(const BodyStates<dim>& states,
                                      const Point<dim>& origin = Point<dim>::Zero()) {
  std::vector<Surface<dim>> surfaces;
  surfaces.reserve(states.size());
  for (const BodyState<dim>& state : states)
    surfaces.push_back({state.surface.basis, state.surface.controls.colwise() - origin});
  return surfaces;
}

/// One field of every body, one body after another.
template <int dim, class Field>
Points<dim> joined(const BodyStates<dim>& states, const Field& field) {
  Eigen::Index count = 0;
  for (const BodyState<dim>& state : states)
    count += std::invoke(field, state).cols();
  Points<dim> all(dim, count);
  count = 0;
  for (const BodyState<dim>& state : states) {
    const Points<dim>& part = std::invoke(field, state);
    all.middleCols(count, part.cols()) = part;
    count += part.cols();
  }
  return all;
}

template <int dim>
Points<dim> joined_controls(const BodyStates<dim>& states) {
  return joined(states, [](const BodyState<dim>& state) -> const Points<dim>& {
    return state.surface.controls;
  });
}

}  // namespace erythra
