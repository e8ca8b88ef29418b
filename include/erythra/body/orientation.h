#pragma once

#include <array>
#include <functional>
#include <vector>

#include "erythra/base/algebra.h"

namespace erythra {

/// An ellipsoid that keeps its shape, and turns about z in a flow without inertia: as a rigid body
/// (Jeffery, Proc. R. Soc. A 102, 1922), with a membrane that treads (Keller and Skalak, J. Fluid
/// Mech. 120, 1982), and with one that also remembers its shape (Abkarian, Faivre and Viallat,
/// Phys. Rev. Lett. 98, 2007).
class OrientationModels {
 public:
  static constexpr std::array names{"jeffery", "keller_skalak", "abkarian_faivre_viallat"};

  struct Sample {
    double time;
    Point<3> position;
    Point<3> velocity;
    /// Along the motion.
    double extension_rate;
    /// For each model, that of the long axis from x, in radians.
    Point<3> angles;
  };
  using Velocity = std::function<Point<3>(const Point<3>& position, double time)>;

  /// The first two semi-axes lie in the x-y plane, the longer first. The viscosity ratio may be
  /// infinite. The elastic rate is G × area / (2 μ × volume).
  OrientationModels(const Point<3>& semi_axes, double viscosity_ratio, double elastic_rate);

  /// Carries the ellipsoid along the path of a fluid particle, up to the end or until it
  /// `has_arrived`.
  std::vector<Sample> follow(const Velocity& velocity, const Point<3>& start, double angle,
                             double end,
                             const std::function<bool(const Point<3>&)>& has_arrived) const;

 private:
  /// Of the angle, if the membrane treads so fast, and the rate at which the flow makes it tread.
  double turning_rate(const Tensor<2>& gradient, double angle, double treading_rate) const;
  double driven_treading(const Tensor<2>& gradient, double angle) const;

  Point<3> semi_axes_;
  /// The treading rate per shear strain rate in the body's axes, and per sine of twice its phase.
  double treading_by_strain_;
  double treading_by_memory_;
};

/// Between an axis and the direction of motion, from 0 to 90 degrees. At rest that direction is x.
double degrees_from_motion(const Point<3>& axis, const Point<3>& velocity);

}  // namespace erythra
