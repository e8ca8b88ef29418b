#pragma once

#include "erythra/body/membrane_law.h"

#include <Sacado_No_Kokkos.hpp>

namespace erythra {

/// Derives a law's forces and tangent from its energy density.
template <int dim, class Density>
class DifferentiatedLaw final : public MembraneLaw<dim> {
 public:
  using typename MembraneLaw<dim>::AreaConstraint;
  using typename MembraneLaw<dim>::Derivatives;
  using MembraneLaw<dim>::size;

  explicit DifferentiatedLaw(Density density) : density_(std::move(density)) {
    if constexpr (dim == 2)
      on_surface_ = std::make_unique<DifferentiatedLaw<3, Density>>(density_);
  }

  const MembraneLaw<3>& on_surface() const override {
    if constexpr (dim == 2)
      return *on_surface_;
    else
      return *this;
  }

  Derivatives evaluate(const Forms<dim>& current, const Forms<dim>& reference,
                       const AreaConstraint& constraint, bool with_second) const override {
    Forms<dim, Once> forms;
    for (int index = 0; index < size; ++index)
      forms[index] = Once(size, index, current[index]);
    Derivatives result;
    Once value;
    if (with_second) {
      Forms<dim, Twice> nested;
      for (int index = 0; index < size; ++index)
        nested[index] = Twice(size, index, forms[index]);
      const Twice nested_value = energy(nested, reference, constraint);
      value = nested_value.val();
      for (int row = 0; row < size; ++row)
        for (int column = 0; column < size; ++column)
          result.second(row, column) = nested_value.dx(row).dx(column);
    } else {
      value = energy(forms, reference, constraint);
    }
    result.energy = value.val();
    for (int index = 0; index < size; ++index)
      result.first[index] = value.dx(index);
    return result;
  }

 private:
  using Once = Sacado::Fad::SFad<double, size>;
  using Twice = Sacado::Fad::SFad<Once, size>;

  template <class Number>
  Number energy(const Forms<dim, Number>& forms, const Forms<dim>& reference,
                const AreaConstraint& constraint) const {
    const Deformation<dim, Number> deformation(forms, reference);
    const Number dilation = deformation.area_ratio() - 1.0;
    Number own = density_(deformation);
    if (constraint.wrinkle_guard > 0) {
      const Number change = deformation.curvature() - deformation.reference_curvature();
      own += constraint.wrinkle_guard / 2 * change * change;
    }
    return own + dilation * (constraint.tension + constraint.stiffness / 2 * dilation);
  }

  Density density_;
  std::unique_ptr<const MembraneLaw<3>> on_surface_;
};

/// `density` takes a Deformation<dim, Number> and returns, as a Number, the energy per reference
/// area. It must not return `auto`: Sacado's expressions refer to temporaries.
template <int dim, class Density>
std::unique_ptr<MembraneLaw<dim>> law_from_density(Density density) {
  return std::make_unique<DifferentiatedLaw<dim, Density>>(std::move(density));
}

}  // namespace erythra
