#pragma once

#include "erythra/surface/surface_point.h"

namespace erythra {

/// The fundamental forms at a point of a surface: the distinct entries of the metric, and then
/// those of the curvature, which is positive on a sphere.
template <int dim, class Number = double>
using Forms = std::array<Number, 2 * pair_count<dim>>;

/// The two parameter directions of a second derivative or an entry of a form.
constexpr std::array<int, 2> directions_of(int pair) {
  return {pair / 2, (pair + 1) / 2};
}

template <int dim>
Forms<dim> fundamental_forms(const SurfacePoint<dim>& point) {
  Forms<dim> forms;
  for (int pair = 0; pair < pair_count<dim>; ++pair) {
    const auto [first, second] = directions_of(pair);
    forms[pair] = point.jet.col(1 + first).dot(point.jet.col(1 + second));
    forms[pair_count<dim> + pair] = -point.normal.dot(point.jet.col(dim + pair));
  }
  return forms;
}

/// What a membrane law may ask about one point of the surface.
template <int dim, class Number>
class Deformation {
 public:
  Deformation(const Forms<dim, Number>& current, const Forms<dim>& reference)
      : current_(current),
        reference_(reference),
        determinant_(determinant(current)),
        reference_determinant_(determinant(reference)) {
    using std::sqrt;
    area_ratio_ = sqrt(determinant_ / reference_determinant_);
  }

  /// J, the product of the principal stretches.
  const Number& area_ratio() const { return area_ratio_; }

  /// The sum of the squares of the principal stretches. A curve is not stretched in depth.
  Number squared_stretches() const {
    return contraction(reference_, 0) / reference_determinant_ + (3.0 - dim);
  }

  /// c₁ + c₂, the sum of the principal curvatures.
  Number curvature() const { return contraction(current_, pair_count<dim>) / determinant_; }

  double reference_curvature() const {
    return Deformation<dim, double>(reference_, reference_).curvature();
  }

  /// Of the control points, in the reference shape.
  double squared_spacing() const {
    return dim == 2 ? reference_determinant_ : std::sqrt(reference_determinant_ * 4 / 3);
  }

 private:
  template <class Entry>
  static Entry determinant(const Forms<dim, Entry>& forms) {
    if constexpr (dim == 2)
      return forms[0];
    else
      return forms[0] * forms[2] - forms[1] * forms[1];
  }

  /// Of the current form that starts at `first` with the adjugate of a metric.
  template <class Entry>
  Number contraction(const Forms<dim, Entry>& metric, int first) const {
    if constexpr (dim == 2)
      return current_[first];
    else
      return metric[2] * current_[first] - 2.0 * metric[1] * current_[first + 1] +
             metric[0] * current_[first + 2];
  }

  const Forms<dim, Number>& current_;
  const Forms<dim>& reference_;
  Number determinant_;
  double reference_determinant_;
  Number area_ratio_;
};

/// An energy per reference area, with its derivatives by the fundamental forms.
template <int dim>
class MembraneLaw {
 public:
  static constexpr int size = 2 * pair_count<dim>;

  struct Derivatives {
    double energy;
    Eigen::Matrix<double, size, 1> first;
    /// Only on request.
    Eigen::Matrix<double, size, size> second;
  };

  /// The energy tension × (J - 1) + stiffness × (J - 1)² / 2, which holds the local area.
  struct AreaConstraint {
    double tension = 0;
    double stiffness = 0;
    /// A modulus against changes of curvature, without which a held area can crumple.
    double wrinkle_guard = 0;
  };

  virtual ~MembraneLaw() = default;
  virtual Derivatives evaluate(const Forms<dim>& current, const Forms<dim>& reference,
                               const AreaConstraint& constraint, bool with_second) const = 0;

  /// The same law on a surface, for a curve that is revolved.
  virtual const MembraneLaw<3>& on_surface() const = 0;
};

}  // namespace erythra
