#include "erythra/fluid/thinning.h"

#include "erythra/base/gauss.h"
#include "erythra/base/roots.h"
#include "erythra/mesh/space.h"

#include <fmt/format.h>

namespace erythra {

namespace {

/// √(2 ε:ε). `hoop` is the radial velocity over the radius.
template <int dim>
double shear_rate_of(const Tensor<dim>& gradient, double hoop) {
  return std::sqrt((gradient + gradient.transpose()).squaredNorm() / 2 + 2 * hoop * hoop);
}

}  // namespace

void Thinning::declare(Schema& fluid_schema) {
  fluid_schema
      .choice("Law", {"Newtonian", "Carreau-Yasuda", "power law"},
              "Of the outer viscosity at the shear rate γ. Carreau-Yasuda: μ∞ + (μ − μ∞) (1 + (λ "
              "γ)ᵃ)^((n − 1)/a). "
              "power law: μ (γ/γ₀)ⁿ⁻¹. In both, μ is Viscosity.")
      .preset("Newtonian");
  fluid_schema.quantity("Power index", dimensions::number, "n in both laws.")
      .at_least(0.1)
      .at_most(1);
  fluid_schema.quantity("Thinning time", dimensions::time, "λ, for Carreau-Yasuda.").positive();
  fluid_schema.quantity("Yasuda exponent", dimensions::number, "a, for the same.")
      .preset("2")
      .at_least(0.1)
      .at_most(20);
  fluid_schema.quantity("Limit viscosity", dimensions::viscosity, "μ∞, for the same.")
      .preset("0")
      .at_least(0);
  fluid_schema
      .quantity("Reference rate", dimensions::rate,
                "γ₀, for the power law. At 1/s, Viscosity is the consistency.")
      .preset("1")
      .positive();
  fluid_schema
      .quantity("Least rate", dimensions::rate,
                "Below this the power law levels off. auto: a thousandth of the flow's shear rate, "
                "or without a flow of γ₀.")
      .preset("auto")
      .positive();
}

std::optional<Thinning> Thinning::read(const Section& fluid,
                                       const std::function<double(double)>& rate_for) {
  if (fluid.choice("Law") == "Newtonian")
    return std::nullopt;
  const double stated = fluid.number("Viscosity");
  Thinning law;
  law.index_ = fluid.number("Power index");
  const bool is_power_law = fluid.choice("Law") == "power law";
  if (!is_power_law) {
    law.at_rest_ = stated;
    law.limit_ = fluid.number("Limit viscosity");
    law.time_ = fluid.number("Thinning time");
    law.exponent_ = fluid.number("Yasuda exponent");
    if (law.limit_ > stated)
      fluid.fail("Limit viscosity", "the viscosity at high rates exceeds the one at rest.",
                 "Lower it, or raise Viscosity.");
  }

  // A given pressure makes the rate inverse to the viscosity, and a given speed leaves it as it is.
  const double first_rate = rate_for(stated);
  const double dependence = first_rate > 0 ? std::log2(first_rate / rate_for(2 * stated)) : 0;
  law.typical_rate_ = first_rate > 0 || !is_power_law ? first_rate : fluid.number("Reference rate");
  for (int iteration = 0; iteration < 200; ++iteration) {
    if (is_power_law) {
      const double least =
          fluid.number_unless_auto("Least rate").value_or(law.typical_rate_ / 1000);
      law.time_ = 1 / least;
      law.at_rest_ = stated * std::pow(least / fluid.number("Reference rate"), law.index_ - 1);
    }
    if (first_rate > 0)
      law.typical_rate_ = first_rate * std::pow(stated / law.typical_viscosity(), dependence);
  }
  if (is_power_law)
    fluid.note("Least rate", fmt::format("{:.3g} 1/s", 1 / law.time_));
  return law;
}

double Thinning::viscosity(double rate) const {
  return limit_ + (at_rest_ - limit_) *
                      std::pow(1 + std::pow(time_ * rate, exponent_), (index_ - 1) / exponent_);
}

/// The stress is linear across the channel, so the speed follows from an integral over the rates.
double Thinning::wall_stress(double speed_over_half_width) const {
  static const std::vector<GaussPoint> rule = gauss_rule(64);
  const auto speed_for = [&](double wall_rate) {
    double mean_stress = 0;
    for (const auto& [position, weight] : rule)
      mean_stress += weight * position * viscosity(position * wall_rate);
    return wall_rate * (1 - mean_stress / viscosity(wall_rate));
  };
  const double speed = std::abs(speed_over_half_width);
  const double rate = argument_for(speed, speed_for, speed, (2 + 1 / index_) * speed);
  return std::copysign(rate * viscosity(rate), speed_over_half_width);
}

template <int dim>
double Thinning::factor(const Space<dim>& space, const Vector& velocity,
                        const CellPoint<dim>& point) const {
  const Tensor<dim> gradient = gradient_at(space, velocity, point);
  // The divergence is zero, which also gives the hoop strain on the axis itself.
  const double hoop = space.mesh().tiling().is_axisymmetric ? gradient.trace() : 0;
  return viscosity(shear_rate_of(gradient, hoop)) / typical_viscosity();
}

template <int dim>
Vector Thinning::factors(const Space<dim>& space, const Vector& velocity) const {
  const CellRule<dim>& rule = CellRule<dim>::of(space.element());
  Vector values(space.cell_count() * rule.size());
  for (std::size_t cell = 0, index = 0; cell < space.cell_count(); ++cell) {
    const CellMap<dim> map(space.mesh(), cell, space.element());
    const ShapeVectors<dim> nodal = space.vectors_of(velocity, cell);
    for (int point = 0; point < rule.size(); ++point, ++index) {
      const Tensor<dim> gradient =
          Tensor<dim>(nodal.lazyProduct(rule.gradients[point].transpose())) *
          map.jacobian(point).inverse();
      const double hoop = space.mesh().tiling().is_axisymmetric
                              ? nodal.row(1).dot(rule.values.col(point)) / map.position(point)[1]
                              : 0;
      values[index] = viscosity(shear_rate_of(gradient, hoop));
    }
  }
  return values / typical_viscosity();
}

template double Thinning::factor(const Space<2>&, const Vector&, const CellPoint<2>&) const;
template double Thinning::factor(const Space<3>&, const Vector&, const CellPoint<3>&) const;
template Vector Thinning::factors(const Space<2>&, const Vector&) const;
template Vector Thinning::factors(const Space<3>&, const Vector&) const;

}  // namespace erythra
