#include "erythra/body/orientation.h"

#include <cmath>

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "erythra/base/gauss.h"

namespace erythra {

namespace {

/// The position, the three angles, and the phase of the elastic membrane.
using Unknowns = std::array<double, 7>;

Point<3> direction_of(const Point<3>& velocity) {
  return velocity.isZero(0) ? Point<3>::UnitX() : velocity.normalized();
}

double shear_strain_rate(const Tensor<2>& gradient, double angle) {
  const Tensor<2> axes = Eigen::Rotation2Dd(angle).matrix();
  return axes.col(0).dot((gradient + gradient.transpose()) * axes.col(1)) / 2;
}

}  // namespace

OrientationModels::OrientationModels(const Point<3>& semi_axes, double viscosity_ratio,
                                     double elastic_rate)
    : semi_axes_(semi_axes) {
  const Eigen::Array3d squares = (semi_axes / std::cbrt(semi_axes.prod())).array().square();
  double integral = 0;
  for (const auto& [position, weight] : gauss_rule(64)) {
    const double root = position / (1 - position);
    const Eigen::Array3d shifted = squares + root * root;
    integral += weight * 2 * root / std::pow(1 - position, 2) /
                (shifted[0] * shifted[1] * std::sqrt(shifted.prod()));
  }
  // Keller and Skalak's notation.
  const double z1 = (semi_axes[0] / semi_axes[1] - semi_axes[1] / semi_axes[0]) / 2;
  const double z2 = integral * (squares[0] + squares[1]);
  const double f1 = 4 * z1 * z1;
  const double f2 = f1 * (1 - 2 / z2);
  const double f3 = -4 * z1 / z2;
  treading_by_strain_ = -2 * f3 / (f2 - viscosity_ratio * f1);
  treading_by_memory_ = f1 * elastic_rate / (f2 - viscosity_ratio * f1);
}

double OrientationModels::turning_rate(const Tensor<2>& gradient, double angle,
                                       double treading_rate) const {
  const double a = semi_axes_[0];
  const double b = semi_axes_[1];
  return (gradient(1, 0) - gradient(0, 1)) / 2 +
         ((a * a - b * b) * shear_strain_rate(gradient, angle) - 2 * a * b * treading_rate) /
             (a * a + b * b);
}

double OrientationModels::driven_treading(const Tensor<2>& gradient, double angle) const {
  return treading_by_strain_ * shear_strain_rate(gradient, angle);
}

std::vector<OrientationModels::Sample> OrientationModels::follow(
    const Velocity& velocity, const Point<3>& start, double angle, double end,
    const std::function<bool(const Point<3>&)>& has_arrived) const {
  // Differences over a part of the body smooth the kinks of a computed flow.
  const double length = semi_axes_[1] / 2;
  const auto gradient_at = [&](const Point<3>& position, double time) {
    Tensor<3> gradient;
    for (int axis = 0; axis < 3; ++axis)
      gradient.col(axis) = (velocity(position + length * Point<3>::Unit(axis), time) -
                            velocity(position - length * Point<3>::Unit(axis), time)) /
                           (2 * length);
    return gradient;
  };
  // The units are that length and the end.
  const auto equations = [&](const Unknowns& now, Unknowns& rates, double fraction) {
    const Point<3> position = length * Point<3>(now.data());
    const Tensor<2> gradient = gradient_at(position, fraction * end).topLeftCorner<2, 2>();
    const double treading =
        driven_treading(gradient, now[5]) + treading_by_memory_ * std::sin(2 * now[6]);
    Eigen::Map<Point<7>> all(rates.data());
    all << velocity(position, fraction * end) / length, turning_rate(gradient, now[3], 0),
        turning_rate(gradient, now[4], driven_treading(gradient, now[4])),
        turning_rate(gradient, now[5], treading), treading;
    all *= end;
  };

  constexpr int interval_count = 500;
  namespace odeint = boost::numeric::odeint;
  auto stepper = odeint::make_dense_output(1e-9, 0.0, 1.0 / interval_count,
                                           odeint::runge_kutta_dopri5<Unknowns>());
  stepper.initialize(
      Unknowns{start[0] / length, start[1] / length, start[2] / length, angle, angle, angle, 0},
      0.0, 1e-4);
  std::vector<Sample> samples;
  for (int interval = 0;
       interval <= interval_count && (interval == 0 || !has_arrived(samples.back().position));
       ++interval) {
    const double fraction = static_cast<double>(interval) / interval_count;
    while (stepper.current_time() <= fraction)
      stepper.do_step(equations);
    Unknowns now{};
    stepper.calc_state(fraction, now);
    const Point<3> position = length * Point<3>(now.data());
    const Point<3> motion = velocity(position, fraction * end);
    samples.push_back(
        {fraction * end, position, motion,
         direction_of(motion).dot(gradient_at(position, fraction * end) * direction_of(motion)),
         Point<3>(&now[3])});
  }
  return samples;
}

double degrees_from_motion(const Point<3>& axis, const Point<3>& velocity) {
  return std::atan2(axis.cross(direction_of(velocity)).norm(),
                    std::abs(axis.dot(direction_of(velocity)))) *
         180 / pi;
}

}  // namespace erythra
