#include "erythra/base/roots.h"
#include "erythra/surface/loop.h"
#include "erythra/surface/shape.h"
#include "erythra/surface/spherocylinder.h"
#include "erythra/surface/spline.h"
#include "erythra/surface/surface_point.h"

#include <boost/math/special_functions/ellint_rg.hpp>

namespace erythra {

namespace {

enum class Outline { ellipse, discocyte, spherocylinder };

/// The outline of a body of revolution of unit radius, along an angle from 0 to π.
class Meridian {
 public:
  /// `thickness` is the axial semi-axis, or scales a discocyte to about that.
  Meridian(Outline outline, double thickness)
      : outline_(outline), thickness_(thickness), areas_{0} {
    for (int piece = 0; piece < pieces; ++piece) {
      const Point<2> from = at(pi * piece / pieces);
      const Point<2> to = at(pi * (piece + 1) / pieces);
      areas_.push_back(areas_.back() + pi * (from[0] + to[0]) * (to - from).norm());
      volume_ += pi * (from[0] * from[0] + from[0] * to[0] + to[0] * to[0]) * (from[1] - to[1]) / 3;
    }
  }

  double area() const { return areas_.back(); }
  double volume() const { return volume_; }

  /// The radius and the height.
  Point<2> at(double angle) const {
    if (outline_ == Outline::spherocylinder) {
      const double straight = thickness_ - 1;
      const double from_middle = (0.5 - angle / pi) * (pi + 2 * straight);
      const double on_cylinder = std::clamp(from_middle, -straight, straight);
      return {std::cos(from_middle - on_cylinder),
              on_cylinder + std::sin(from_middle - on_cylinder)};
    }
    const double square = std::pow(std::sin(angle), 2);
    // Evans and Fung, Microvasc. Res. 4 (1972). A thinner cell is scaled, and a thicker one has an
    // ellipse added, which fills its dimples.
    constexpr double usual = 0.328;
    const double profile = (0.207161 + 2.002558 * square - 1.122762 * square * square) / 2;
    const double height =
        outline_ == Outline::discocyte
            ? std::min(thickness_ / usual, 1.0) * profile + std::max(0.0, thickness_ - usual)
            : thickness_;
    return {std::sin(angle), height * std::cos(angle)};
  }

  /// The point that has the same share of the area above it as this height has on the unit sphere.
  Point<2> matching(double height) const {
    const double target = (1 - std::abs(height)) / 2 * area();
    const auto piece = std::upper_bound(areas_.begin(), areas_.end(), target) - areas_.begin() - 1;
    // Near a pole it is the root of the area that grows evenly.
    const double within = (std::sqrt(target) - std::sqrt(areas_[piece])) /
                          (std::sqrt(areas_[piece + 1]) - std::sqrt(areas_[piece]));
    const double angle = pi * (static_cast<double>(piece) + within) / pieces;
    return at(height < 0 ? pi - angle : angle);
  }

 private:
  static constexpr int pieces = 1000;

  Outline outline_;
  double thickness_;
  std::vector<double> areas_;
  double volume_ = 0;
};

/// A body of revolution, perhaps flattened across its axis.
class Revolved final : public Shape<3> {
 public:
  Revolved(Outline outline, int axis, const Point<3>& semi_axes, double area, double volume)
      : outline_(outline), axis_(axis), semi_axes_(semi_axes), area_(area), volume_(volume) {}

  double area() const override { return area_; }
  double volume() const override { return volume_; }
  double half_thickness() const override { return semi_axes_.minCoeff(); }

  Surface<2> discretise_meridian(double spacing) const {
    const Point<2> semi_axes(semi_axes_[axis_], girth());
    const Meridian meridian(outline_, semi_axes[0] / semi_axes[1]);
    const auto basis = std::make_shared<SplineBasis>(
        SplineBasis::size_for(1.2 * std::sqrt(pi * area_), spacing), true);
    Points<2> knots(2, basis->size());
    for (int knot = 0; knot < basis->size(); ++knot) {
      const Point<2> point =
          semi_axes[1] * meridian.matching(std::cos(2 * pi * knot / basis->size()));
      knots.col(knot) << point[1], 2 * knot < basis->size() ? point[0] : -point[0];
    }
    Surface<2> surface{basis, basis->interpolate(knots)};
    match_size(surface, semi_axes, area_, volume_);
    return surface;
  }

  Surface<3> discretise(double spacing) const override {
    const Meridian meridian(outline_, semi_axes_[axis_] / girth());
    const Surface<3>& sphere = LoopBasis::sphere_for(area_, spacing);
    Points<3> samples = point_values(*sphere.basis, sphere.controls).colwise().normalized();
    for (auto sample : samples.colwise()) {
      const Point<2> point = meridian.matching(sample[axis_]);
      sample[axis_] = 0;
      sample = point[0] * sample.normalized().cwiseProduct(semi_axes_);
      sample[axis_] = point[1] * girth();
    }
    Surface<3> surface{sphere.basis, dynamic_cast<const LoopBasis&>(*sphere.basis).fit(samples)};
    match_size(surface, semi_axes_, area_, volume_);
    return surface;
  }

 private:
  double girth() const { return std::sqrt(semi_axes_.prod() / semi_axes_[axis_]); }

  Outline outline_;
  int axis_;
  Point<3> semi_axes_;
  double area_;
  double volume_;
};

class AxialCut final : public Shape<2> {
 public:
  explicit AxialCut(Revolved body) : body_(std::move(body)) {}

  double area() const override { return body_.area(); }
  double volume() const override { return body_.volume(); }
  double half_thickness() const override { return body_.half_thickness(); }
  int volume_dimension() const override { return 3; }
  Surface<2> discretise(double spacing) const override {
    return body_.discretise_meridian(spacing);
  }

 private:
  Revolved body_;
};

}  // namespace

template <>
std::unique_ptr<Shape<3>> ellipsoid(const Point<3>& semi_axes) {
  int axis = 0;
  (semi_axes / std::cbrt(semi_axes.prod())).array().log().abs().maxCoeff(&axis);
  const Point<3> squares = (semi_axes.prod() / semi_axes.array()).square();
  return std::make_unique<Revolved>(
      Outline::ellipse, axis, semi_axes,
      4 * pi * boost::math::ellint_rg(squares[0], squares[1], squares[2]),
      ball_volume<3>(1) * semi_axes.prod());
}

std::unique_ptr<Shape<2>> meridian_of(const Shape<3>& shape) {
  return std::make_unique<AxialCut>(dynamic_cast<const Revolved&>(shape));
}

std::unique_ptr<Shape<3>> spherocylinder(double area, double reduced) {
  const double ratio = argument_for(
      reduced,
      [](double width_over_length) {
        return (3 - width_over_length) * std::sqrt(width_over_length) / 2;
      },
      0, 1);
  const double radius = std::sqrt(area * ratio / (4 * pi));
  return std::make_unique<Revolved>(Outline::spherocylinder, 0,
                                    Point<3>(radius / ratio, radius, radius), area,
                                    reduced * ball_volume<3>(std::sqrt(area / (4 * pi))));
}

std::unique_ptr<Shape<3>> revolved(Profile profile, double area, double reduced) {
  const bool is_discocyte = profile == Profile::evans_fung;
  const Outline outline = is_discocyte ? Outline::discocyte : Outline::ellipse;
  const auto thickness_of = [&](double ratio) {
    return profile == Profile::prolate ? 1 / ratio : ratio;
  };
  const auto roundness = [&](double ratio) {
    const Meridian meridian(outline, thickness_of(ratio));
    return reduced_volume(3, meridian.volume(), meridian.area());
  };
  const double thickness =
      thickness_of(argument_for(reduced, roundness, 0.01, is_discocyte ? 0.8 : 1));
  const int axis = profile == Profile::prolate ? 0 : 1;
  Point<3> semi_axes = Point<3>::Ones();
  semi_axes[axis] = thickness;
  semi_axes *= std::sqrt(area / Meridian(outline, thickness).area());
  return std::make_unique<Revolved>(outline, axis, semi_axes, area,
                                    reduced * ball_volume<3>(std::sqrt(area / (4 * pi))));
}

}  // namespace erythra
