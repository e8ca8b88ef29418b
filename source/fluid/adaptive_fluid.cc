#include "erythra/fluid/adaptive_fluid.h"

#include <algorithm>
#include <utility>

#include "erythra/fluid/background.h"
#include "erythra/fluid/base_flow.h"
#include "erythra/mesh/forest.h"
#include "erythra/mesh/simplex_mesh.h"

namespace erythra {

template <int dim>
AdaptiveFluid<dim>::AdaptiveFluid(const FluidProblem<dim>& problem,
                                  std::shared_ptr<const Tiling<dim>> tiling,
                                  const MeshSettings& settings, SolverMethod method,
                                  const Communicator& communicator, Timings& timings)
    : problem_(problem),
      settings_(settings),
      method_(method),
      timings_(timings),
      refinement_(settings.sizes) {
  if (is_on_simplex(problem.velocity_element))
    mesh_ = bisected_mesh(std::move(tiling), communicator);
  else
    mesh_ = std::make_unique<Forest<dim>>(std::move(tiling), communicator);
}

template <int dim>
void AdaptiveFluid<dim>::follow(const SurfaceSet<dim>& surfaces,
                                const std::vector<Film<dim>>& films, const Point<dim>& frame) {
  std::optional<TimedScope> timed(std::in_place, timings_, "mesh");
  typename Refinement<dim>::WallTest holds_wall;
  if (problem_.surroundings != nullptr)
    holds_wall = [&](const Box<dim>& box) {
      const double radius = box.diagonal().norm() / 2;
      const auto walls = problem_.surroundings->domain().walls_near(box.center() + frame, radius);
      return !walls.empty() && walls[0].distance > -radius;
    };
  if (!refinement_.adapt(*mesh_, surfaces, films, holds_wall) && discretisation_)
    return;
  timed.reset();
  discretise();
}

template <int dim>
void AdaptiveFluid<dim>::follow(const PeriodicBoxes<dim>& crowd,
                                const std::vector<int>& control_counts,
                                const std::vector<Film<dim>>& films) {
  std::optional<TimedScope> timed(std::in_place, timings_, "mesh");
  bool has_changed = refinement_.adapt(
      *mesh_, [&](const Box<dim>& box) { return !crowd.near(box).empty(); }, films, {});

  // In each iteration, a control point's share of the surface costs about half as much as a cell.
  const auto cost = [&](const CellSketch<dim>& cell) {
    const Box<dim> bounds = cell.bounds();
    double sum = 1;
    for (const auto& [body, shift] : crowd.near(bounds))
      sum += control_counts[body] / 2.0 *
             crowd[body].translated(shift).intersection(bounds).sizes().cwiseMax(0).prod() /
             crowd[body].volume();
    return sum;
  };
  const auto imbalance = [&] {
    const auto mesh = mesh_->mesh();
    const Communicator& communicator = mesh->communicator();
    double own = 0;
    for (std::size_t cell = 0; communicator.size() > 1 && cell < mesh->cell_count(); ++cell)
      own += cost(mesh->sketch(cell));
    return communicator.maximum(own) * communicator.size() / std::max(1.0, communicator.sum(own));
  };
  if (imbalance() > 1.05 * least_imbalance_ && mesh_->repartition(cost)) {
    least_imbalance_ = imbalance();
    has_changed = true;
  }
  timed.reset();
  if (has_changed || !discretisation_)
    discretise();
}

template <int dim>
void AdaptiveFluid<dim>::restore(const Record& record) {
  refinement_.restore(record, *mesh_);
  discretise();
}

template <int dim>
void AdaptiveFluid<dim>::discretise() {
  const TimedScope timed(timings_, "fluid_setup");
  system_.reset();
  is_plain_ = false;
  discretisation_ = std::make_shared<Discretisation<dim>>(problem_, mesh_->mesh());
  viscosities_.setOnes(discretisation_->point_volumes.size());
}

template <int dim>
FluidSystem<dim>& AdaptiveFluid<dim>::equations(double time, const SurfaceSet<dim>& surfaces,
                                                const std::vector<Jump>& jumps,
                                                const Inertia& inertia, const Point<dim>& frame) {
  const TimedScope timed(timings_, "fluid_setup");
  FluidSystem<dim>& system = system_ ? *system_ : system_.emplace(discretisation_, method_);
  const bool is_plain =
      !inertia.exists() && problem_.surroundings == nullptr && problem_.thinning == nullptr &&
      std::all_of(jumps.begin(), jumps.end(),
                  [](const Jump& jump) { return jump.fluidity == 0 && jump.weight == 0; });
  if (std::exchange(is_plain_, is_plain) && is_plain) {
    system.set_time(time);
    return system;
  }
  Materials materials = materials_on(*discretisation_, surfaces, jumps);
  if (problem_.surroundings != nullptr)
    add_background(*discretisation_, frame, inertia, materials);
  viscosities_ = materials.viscosity;
  system.set_equations(time, materials, inertia);
  return system;
}

template <int dim>
ErrorEstimate AdaptiveFluid<dim>::estimate(const FluidState<dim>& state) const {
  const TimedScope timed(timings_, "error_estimate");
  ErrorEstimate result = estimate_error(discretisation_->velocity, state.velocity(), viscosities_);
  const double least_volume =
      std::pow(problem_.domain.narrowest_width(), problem_.domain.volume_dimension());
  result.energy =
      std::max(result.energy, settings_.least_rate * settings_.least_rate * least_volume);
  return result;
}

template <int dim>
bool AdaptiveFluid<dim>::review(const FluidState<dim>& state, bool may_coarsen) {
  return settings_.error_tolerance && discretisation_->unknown_count < settings_.most_unknowns &&
         refinement_.mark(discretisation_->mesh(), estimate(state), *settings_.error_tolerance,
                          may_coarsen);
}

template <int dim>
double AdaptiveFluid<dim>::relative_error(const FluidState<dim>& state) const {
  const ErrorEstimate errors = estimate(state);
  const double total = discretisation_->mesh().communicator().sum(errors.squares.sum());
  return total > 0 ? std::sqrt(total / errors.energy) : 0;
}

template class AdaptiveFluid<2>;
template class AdaptiveFluid<3>;

}  // namespace erythra
