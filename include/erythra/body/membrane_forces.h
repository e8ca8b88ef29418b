#pragma once

#include "erythra/body/body.h"
#include "erythra/body/membrane_law.h"

namespace erythra {

/// The constraints of a membrane. Its multipliers are a tension per control point, if it holds its
/// local area, and then the inner pressure.
struct MembraneConstraints {
  double volume;
  /// Empty if the local area is free.
  std::optional<double> area_compliance;
  /// A tension typical of the problem. It sets the compliance, and the stiffness against the finest
  /// stretching, which the tension's own basis cannot see.
  double typical_tension;
  /// The volume gained per inner pressure.
  double volume_compliance = 0;
  /// The control points slide under the layer that keeps its area.
  bool slides = false;

  /// With a finite area modulus, this takes over at most half of it from the multiplier.
  double area_stiffness() const {
    return area_compliance && !slides ? std::min(10 * typical_tension, 0.5 / *area_compliance) : 0;
  }
  double multiplier_compliance() const {
    return *area_compliance / (1 - *area_compliance * area_stiffness());
  }
};

/// The weak form of a membrane's forces, and its exact tangent.
template <int dim>
Mechanics membrane_mechanics(const BodyState<dim>& state, const MembraneLaw<dim>& law,
                             const MembraneConstraints& constraints, bool with_tangent);

}  // namespace erythra
