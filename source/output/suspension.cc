#include "erythra/output/suspension.h"

namespace erythra {
namespace {

double ratio(double above, double below) {
  return below != 0 ? above / below : 0;
}

template <int dim>
double volume_of(const View<dim>& view) {
  return view.fluid.discretisation->volume * view.fluid.discretisation->problem.unit_volume();
}

/// The power, or the pressure drop, over that which the same motion needs without bodies.
template <int dim>
std::optional<double> relative_viscosity(const View<dim>& view, const Measures& flow) {
  const FluidProblem<dim>& problem = view.fluid.discretisation->problem;
  const Domain<dim>& domain = problem.domain;
  if (!domain.is_straight() || !problem.boundaries.follow_the_flow() || !problem.is_uniform())
    return std::nullopt;
  if (problem.flow.kind() == Flow<dim>::Kind::shear) {
    const double rate = problem.flow.velocity(Point<dim>::UnitY(), view.time)[0];
    return ratio(view.communicator().sum(view.fluid.wall_power),
                 problem.viscosity * rate * rate * volume_of(view));
  }
  if (problem.flow.kind() != Flow<dim>::Kind::poiseuille)
    return std::nullopt;
  return ratio(flow["pressure_drop"] * domain.rough_conductance(),
               problem.viscosity * domain.bounds().sizes()[0] * flow["flow_rate"]);
}

/// To the nearest boundary that is no inlet or outlet, and at most the domain's width.
template <int dim>
double wall_distance(const View<dim>& view, const Point<dim>& point) {
  const Boundaries<dim>& boundaries = view.fluid.discretisation->problem.boundaries;
  double least = view.domain().channel_width();
  for (const WallDistance<dim>& wall :
       view.domain().walls_near(point, view.domain().channel_width()))
    if (!boundaries.is_open(wall.boundary) && !boundaries.is_inlet(wall.boundary) &&
        !boundaries.is_outlet(wall.boundary))
      least = std::min(least, wall.distance);
  return least;
}

}  // namespace

template <int dim>
Measures measure_suspension(const View<dim>& view, const Measures& flow,
                            const std::vector<Measures>& bodies) {
  const FluidProblem<dim>& problem = view.fluid.discretisation->problem;
  double count = 0;
  double volume = 0;
  double flux = 0;
  double gap = problem.domain.narrowest_width();
  for (std::size_t body = 0; body < bodies.size(); ++body) {
    gap = std::min(gap, bodies[body]["gap"]);
    if (view.bodies[body]->host() != nullptr)
      continue;
    ++count;
    volume += bodies[body]["volume"];
    flux += bodies[body]["volume"] * bodies[body]["vx"] / problem.domain.bounds().sizes()[0];
  }

  Measures measures;
  measures.add("count", count);
  measures.add("least_gap", gap);
  measures.add("tube_hematocrit", volume / volume_of(view));
  if (problem.flow.kind() == Flow<dim>::Kind::poiseuille)
    measures.add("discharge_hematocrit", ratio(flux, flow["flow_rate"]));
  if (const std::optional<double> relative = relative_viscosity(view, flow)) {
    measures.add("apparent_viscosity", *relative * problem.viscosity);
    measures.add("relative_viscosity", *relative);
  }
  return measures;
}

template <int dim>
NamedMeasures measure_populations(const View<dim>& view, const std::vector<Measures>& bodies) {
  std::map<std::string, Point<4>> sums;
  for (std::size_t index = 0; index < bodies.size(); ++index) {
    const Body<dim>& body = *view.bodies[index];
    const Measures& own = bodies[index];
    if (body.member() && body.host() == nullptr)
      sums.try_emplace(body.section().name(), Point<4>::Zero()).first->second +=
          Point<4>(1, own["volume"], own["vx"],
                   wall_distance<dim>(view, Point<3>(own["x"], own["y"], own["z"]).head<dim>()));
  }
  NamedMeasures rows;
  for (const auto& [name, sum] : sums) {
    Measures& measures = rows.emplace_back(name, Measures()).second;
    measures.add("count", sum[0]);
    measures.add("tube_hematocrit", sum[1] / volume_of(view));
    measures.add("vx", sum[2] / sum[0]);
    measures.add("wall_distance", sum[3] / sum[0]);
  }
  return rows;
}

template Measures measure_suspension(const View<2>&, const Measures&, const std::vector<Measures>&);
template Measures measure_suspension(const View<3>&, const Measures&, const std::vector<Measures>&);
template NamedMeasures measure_populations(const View<2>&, const std::vector<Measures>&);
template NamedMeasures measure_populations(const View<3>&, const std::vector<Measures>&);
}  // namespace erythra
