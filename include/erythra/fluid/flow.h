#pragma once

#include "erythra/geometry/domain.h"
#include "erythra/input/expression.h"
#include "erythra/input/registry.h"

#include <optional>

namespace erythra {

class Thinning;

enum class Equations { stokes, unsteady_stokes, navier_stokes, none };

/// What pushes the fluid through an opening, or along a periodic channel.
struct Feed {
  enum class Kind { flow_rate, mean_speed, peak_speed, pressure };

  double at(double time) const { return value * course(time); }

  Kind kind;
  double value;
  TimeCourse course = {};
};

/// What drives the fluid.
template <int dim>
class Flow {
 public:
  /// The first two measure a viscosity.
  enum class Kind { shear, poiseuille, other };

  virtual ~Flow() = default;

  virtual Kind kind() const { return Kind::other; }

  /// The flow without bodies. Walls take their velocity from it. It is zero where that flow has no
  /// closed form.
  virtual Point<dim> velocity(const Point<dim>& position, double time) const = 0;

  /// Per volume, and divided by the outer viscosity.
  virtual Point<dim> body_force(const Point<dim>& /*position*/, double /*time*/) const {
    return Point<dim>::Zero();
  }
  virtual bool has_uniform_force() const { return true; }

  /// If given, a uniform force along x adjusts itself to hold this flow rate.
  virtual std::optional<Feed> held_flow_rate() const { return std::nullopt; }

  /// If given, the inlets get this and the outlets are open.
  virtual std::optional<Feed> inlet_feed() const { return std::nullopt; }

  /// Whether inlets and outlets move with `velocity` like any wall.
  virtual bool covers_openings() const { return true; }

  /// Whether `velocity` is the flow to start from, whatever the boundaries are.
  virtual bool is_explicit() const { return false; }

  /// The size of the velocity gradient, for dimensionless groups and tolerances.
  virtual double shear_rate() const = 0;

  /// Whether this is the domain's steady developed flow, driven by the uniform body force alone.
  virtual bool is_developed() const { return false; }

  /// The mesh may travel along a periodic axis only if the flow is the same all along it.
  virtual bool varies_along(int /*axis*/) const { return false; }

  /// Numbers of order one that follow the changes in time. A steady flow has none.
  virtual Vector signals(double /*time*/) const { return {}; }
};

template <int dim>
struct FlowContext {
  const Domain<dim>& domain;
  double viscosity;
  double density;
  Equations equations;
  double end_time;
  /// Null for a Newtonian fluid. Otherwise `viscosity` is its typical one.
  const Thinning* thinning = nullptr;
};

template <int dim>
using FlowModels = Registry<Flow<dim>, const FlowContext<dim>&>;

/// In 2D a flow rate is per unit depth.
template <int dim>
Dimension flow_rate_dimension() {
  Dimension dimension = dimensions::flow_rate;
  dimension.unit_per_depth = dim == 2 ? "m^2/s" : nullptr;
  return dimension;
}

}  // namespace erythra
