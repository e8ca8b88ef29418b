#include "erythra/output/interiors.h"

#include "erythra/coupling/inner_flow.h"
#include "erythra/output/flow_measures.h"

namespace erythra {

template <int dim>
Interiors<dim>::Interiors(const View<dim>& view) : view_(view), surfaces_(view.surfaces_in_mesh()) {
  for (int body = 0; body < surfaces_.size(); ++body)
    hull_.extend(surfaces_[body].bounds());
}

template <int dim>
double Interiors<dim>::inner_flow_pressure(int body, const Point<dim>& position) {
  auto& pressure = pressures_[body];
  if (!pressure) {
    const BodyStates<dim> family(view_.states.begin() + body,
                                 view_.states.begin() + family_end(view_.bodies, body));
    pressure = InnerFlow<dim>(surfaces_of(family, view_.frame))
                   .pressure(flattened(joined(family, &BodyState<dim>::velocity)));
  }
  return view_.fluid.discretisation->problem.viscosity *
         (view_.bodies[body]->inner_viscosity() - 1) * pressure(position);
}

template <int dim>
std::pair<double, double> Interiors<dim>::at(const Point<dim>& position) {
  const Point<dim> periods = view_.fluid.discretisation->problem.domain.periods();
  if (hull_.isEmpty() ||
      !hull_.contains(position + shift_home<dim>(position - hull_.center(), periods)))
    return {0, 1};
  std::pair<double, double> result = inside_bodies(view_, surfaces_, position);
  if (result.second <= 1)
    return result;
  const auto images = surfaces_.near(Box<dim>(position));
  const auto holds = [&](const auto& image) {
    return surfaces_[image.surface].closest(position - image.shift).distance < 0;
  };
  // The inner flow is singular within a parasite.
  if (std::none_of(images.begin(), images.end(), [&](const auto& image) {
        return view_.bodies[image.surface]->host() != nullptr && holds(image);
      }))
    for (const auto& image : images)
      if (view_.bodies[image.surface]->has_inner_flow() && holds(image))
        result.first += inner_flow_pressure(image.surface, position - image.shift);
  return result;
}

template <int dim>
bool Interiors<dim>::is_in_a_membrane(const Point<dim>& position) const {
  const auto images = surfaces_.near(Box<dim>(position));
  return std::any_of(images.begin(), images.end(), [&](const auto& image) {
    return !view_.bodies[image.surface]->is_rigid() &&
           surfaces_[image.surface].closest(position - image.shift).distance < 0;
  });
}

template class Interiors<2>;
template class Interiors<3>;

}  // namespace erythra
