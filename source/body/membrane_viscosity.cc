#include "erythra/body/membrane_viscosity.h"

#include "erythra/body/membrane_forces.h"
#include "erythra/surface/integrals.h"

namespace erythra {

namespace {

/// Of one point, at the predicted time, in the reference and in the past.
template <int dim>
ViscousStep::Term viscous_term(const SurfaceViscosity& viscosity, const SurfacePoint<dim>& point,
                               const SurfacePoint<dim>& reference,
                               const std::vector<SurfacePoint<dim>>& earlier,
                               const std::vector<double>& factors, double weight) {
  if constexpr (dim == 2)
    if (point.is_revolved) {
      const Lift lift(reference);
      std::vector<SurfacePoint<3>> lifted;
      std::transform(earlier.begin(), earlier.end(), std::back_inserter(lifted), lift);
      return viscous_term<3>(viscosity, lift(point), lift(reference), lifted, factors, weight);
    }

  constexpr int pairs = pair_count<dim>;
  ViscousStep::Term term{Point<3>::Zero(), Tensor<3>::Zero()};
  for (std::size_t age = 0; age < earlier.size(); ++age)
    term.base.head<pairs>() += factors[age] * Point<pairs>(fundamental_forms(earlier[age]).data());

  // The strain that a unit change of each entry of the metric stands for.
  const Tensor<dim - 1> inverse = (point.tangents().transpose() * point.tangents()).inverse();
  std::array<Tensor<dim - 1>, pairs> strains;
  for (int pair = 0; pair < pairs; ++pair) {
    const auto [first, second] = directions_of(pair);
    Tensor<dim - 1> change = Tensor<dim - 1>::Zero();
    change(first, second) = change(second, first) = 1;
    strains[pair] = inverse * change / 2;
  }
  for (int row = 0; row < pairs; ++row)
    for (int column = 0; column < pairs; ++column)
      term.modulus(row, column) = (viscosity.dilatational - viscosity.shear) *
                                      strains[row].trace() * strains[column].trace() +
                                  2 * viscosity.shear * (strains[row] * strains[column]).trace();
  term.modulus *= point.area() / (reference.area() * weight);
  return term;
}

template <int dim>
class NoLaw final : public MembraneLaw<dim> {
 public:
  typename MembraneLaw<dim>::Derivatives evaluate(
      const Forms<dim>& /*current*/, const Forms<dim>& /*reference*/,
      const typename MembraneLaw<dim>::AreaConstraint& /*constraint*/,
      bool /*with_second*/) const override {
    return {0, Point<2 * pair_count<dim>>::Zero(), Tensor<2 * pair_count<dim>>::Zero()};
  }

  const MembraneLaw<3>& on_surface() const override {
    static const NoLaw<3> law;
    return law;
  }
};

}  // namespace

void SurfaceViscosity::declare(Schema& schema) {
  schema
      .quantity("Membrane viscosity", dimensions::surface_viscosity,
                "Against shear in the surface. A plane curve that keeps its length feels none.")
      .preset("0")
      .at_least(0);
  schema
      .quantity("Dilatational viscosity", dimensions::surface_viscosity,
                "Against changes of the local area, unless that is kept. auto: the membrane "
                "viscosity.")
      .preset("auto")
      .at_least(0);
}

SurfaceViscosity SurfaceViscosity::read(const Section& section, bool can_dilate, bool is_planar) {
  if (is_planar && !can_dilate)
    return {};
  const double shear = section.number("Membrane viscosity");
  return {shear, can_dilate ? section.number_unless_auto("Dilatational viscosity").value_or(shear)
                            : shear};
}

template <int dim>
std::shared_ptr<const ViscousStep> viscous_step(const SurfaceViscosity& viscosity,
                                                const BodyState<dim>& predicted,
                                                const Past<dim>& past) {
  const auto points = surface_points(predicted.surface);
  const auto reference = surface_points<dim>({predicted.surface.basis, predicted.reference});
  std::vector<std::vector<SurfacePoint<dim>>> ages;
  ages.reserve(past.states.size());
  for (const BodyState<dim>* state : past.states)
    ages.push_back(surface_points(state->surface));

  const auto step = std::make_shared<ViscousStep>();
  std::vector<SurfacePoint<dim>> earlier;
  for (std::size_t index = 0; index < points.size(); ++index) {
    earlier.clear();
    for (const auto& age : ages)
      earlier.push_back(age[index]);
    step->terms.push_back(viscous_term(viscosity, points[index], reference[index], earlier,
                                       past.factors, past.weight));
  }
  return step;
}

/// It is the tangent of a step of unit length that has not moved yet.
template <int dim>
SparseMatrix viscous_resistance(const SurfaceViscosity& viscosity, const BodyState<dim>& state) {
  BodyState<dim> unloaded = state;
  unloaded.multipliers.setZero(1);
  unloaded.viscous_step = viscous_step<dim>(viscosity, state, {{&state}, {1}, 1});
  return membrane_mechanics(unloaded, NoLaw<dim>(), {1, std::nullopt, 1}, true).stiffness;
}

template <int dim>
Vector viscous_tension(const SurfaceViscosity& viscosity, const BodyState<dim>& state) {
  const auto points = surface_points(state.surface);
  const auto velocities = surface_points<dim>({state.surface.basis, state.velocity});
  const bool is_planar = state.surface.basis->volume_dimension() == 2;
  return (viscosity.dilatational + (is_planar ? viscosity.shear : 0)) *
         control_means(*state.surface.basis, points, [&](std::size_t index) {
           const SurfacePoint<dim>& point = points[index];
           return point.dual_tangents().cwiseProduct(velocities[index].tangents()).sum() +
                  (point.is_revolved ? velocities[index].position()[1] / point.position()[1] : 0);
         });
}

template std::shared_ptr<const ViscousStep> viscous_step(const SurfaceViscosity&,
                                                         const BodyState<2>&, const Past<2>&);
template std::shared_ptr<const ViscousStep> viscous_step(const SurfaceViscosity&,
                                                         const BodyState<3>&, const Past<3>&);
template SparseMatrix viscous_resistance(const SurfaceViscosity&, const BodyState<2>&);
template SparseMatrix viscous_resistance(const SurfaceViscosity&, const BodyState<3>&);
template Vector viscous_tension(const SurfaceViscosity&, const BodyState<2>&);
template Vector viscous_tension(const SurfaceViscosity&, const BodyState<3>&);

}  // namespace erythra
