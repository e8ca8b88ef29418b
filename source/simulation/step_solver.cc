#include "erythra/simulation/step_solver.h"

#include <algorithm>
#include <limits>
#include <optional>

#include <fmt/format.h>
#include <Eigen/SparseCholesky>

#include "erythra/base/error.h"
#include "erythra/body/gaps.h"
#include "erythra/mesh/territory.h"
#include "erythra/solver/anderson.h"
#include "erythra/surface/integrals.h"

namespace erythra {

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// In cell sizes.
constexpr double widest_film = 1.7;
const MeshSettings bare_mesh{{infinity, infinity}, std::nullopt, 0, 0};

template <int dim>
Point<dim> mean_centroid(const BodyStates<dim>& states) {
  Point<dim> mean = Point<dim>::Zero();
  for (const BodyState<dim>& state : states)
    mean += Moments<dim>(state.surface).centroid / states.size();
  return mean;
}

/// Asks for the velocities of the shapes as they are.
template <int dim>
ImplicitStep no_step(const BodyStates<dim>& states) {
  ImplicitStep step{{}, 0};
  for (const BodyState<dim>& state : states)
    step.base.push_back(state.coordinates);
  return step;
}

}  // namespace

template <int dim>
StepSolver<dim>::StepSolver(const Case<dim>& setup, const Communicator& communicator,
                            Timings& timings, const Bodies<dim>* present)
    : case_(setup),
      timings_(timings),
      communicator_(communicator),
      bodies_(present != nullptr ? *present : setup.bodies),
      fluid_(setup.fluid_problem(), setup.tiling, setup.has_flow() ? setup.mesh : bare_mesh,
             setup.method, communicator, timings),
      solver_(communicator) {
  start_position_ = drift(setup.initial_states);
  for (int axis = 0; axis < dim; ++axis)
    travels_[axis] = setup.frame_follows_bodies && setup.domain->is_periodic(axis) &&
                     setup.boundaries.is_uniform() && !setup.flow->varies_along(axis) &&
                     !(setup.viscosity_factor && setup.viscosity_factor->varies_along(axis));
  if (setup.cut_out)
    travels_.setConstant(setup.frame_follows_bodies);
  arrange(setup.initial_states);
}

template <int dim>
Point<dim> StepSolver<dim>::drift(const BodyStates<dim>& states) const {
  if (!case_.domain->is_straight() || case_.domain->periods().isZero(0) || case_.exchanges_bodies())
    return Point<dim>::Zero();
  // For a crowd the control points give a position that is as good, and much cheaper.
  const Point<dim> position = case_.populations.empty()
                                  ? mean_centroid(states)
                                  : mean_over_ranks<dim>(joined_controls(states), communicator_);
  return case_.domain->periods().cwiseSign().cwiseProduct(position - start_position_);
}

template <int dim>
Point<dim> StepSolver<dim>::frame_for(const BodyStates<dim>& states) const {
  return case_.cut_out ? case_.cut_out->fixed_centre().value_or(mean_centroid(states))
                       : drift(states).cwiseProduct(travels_);
}

template <int dim>
void StepSolver<dim>::share_out(History<dim>& history) const {
  const State<dim>& state = history.newest();
  const Whereabouts<dim> whereabouts(surfaces_of(state.bodies, state.frame),
                                     case_.domain->periods(), communicator_);
  if (!whereabouts.are_spread())
    return;
  // The bodies are put in the order of the cells that hold their centres.
  const Mesh<dim>& mesh = fluid_.discretisation()->mesh();
  std::vector<double> keys(bodies_.size(), infinity);
  for (int body = 0; body < whereabouts.boxes().size(); ++body)
    if (const auto place = mesh.find(mesh.tiling().locate(whereabouts.boxes()[body].center())))
      keys[body] = communicator_.rank() +
                   static_cast<double>(place->cell) / static_cast<double>(mesh.cell_count());
  communicator_.minimum(keys.data(), static_cast<long>(keys.size()));
  history.hand_over(
      whereabouts, even_holders(bodies_, keys, whereabouts.control_counts(), communicator_.size()));
}

template <int dim>
std::vector<Film<dim>> StepSolver<dim>::films_in(const Scene& scene) const {
  std::vector<double> values;
  for (const Gap<dim>& gap : find_gaps(scene.among_walls(), *case_.domain,
                                       widest_film * case_.cell_size, scene.near.share))
    if (scene.near.share.has(gap.surface)) {
      const Point<dim> middle =
          scene.set[gap.surface].vertices().col(gap.vertex) - gap.width() / 2 * gap.direction();
      values.insert(values.end(), middle.begin(), middle.end());
      values.push_back(gap.width());
    }
  values = communicator_.concatenate(values);
  std::vector<Film<dim>> films;
  for (std::size_t first = 0; first < values.size(); first += dim + 1)
    films.push_back({Point<dim>(&values[first]), values[first + dim]});
  return films;
}

template <int dim>
typename StepSolver<dim>::Scene StepSolver<dim>::arrange(const BodyStates<dim>& states) {
  const Point<dim> frame = frame_for(states);
  const Point<dim> periods = case_.meshed_domain().periods();
  const Whereabouts<dim> whereabouts(surfaces_of(states, frame), periods, communicator_);
  const auto scene_with = [&](const std::vector<Box<dim>>& regions) {
    const Neighbourhood<dim> near = whereabouts.neighbourhood(
        std::max(widest_film * case_.cell_size, 3 * case_.contact.least_gap), regions);
    Scene scene{frame, near, {near.surfaces, periods}};
    if (case_.cut_out)
      scene.laboratory_set.emplace(surfaces_of(states), case_.domain->periods());
    return scene;
  };

  const bool refines_films = case_.mesh.sizes.in_gaps < case_.cell_size;
  if (!case_.spreads_bodies()) {
    Scene scene = scene_with({});
    fluid_.follow(scene.set, refines_films ? films_in(scene) : std::vector<Film<dim>>(), frame);
    return scene;
  }
  fluid_.follow(whereabouts.boxes(), whereabouts.control_counts(),
                refines_films ? films_in(scene_with({})) : std::vector<Film<dim>>());
  return scene_with(whereabouts.are_spread() ? territory(fluid_.discretisation()->mesh())
                                             : std::vector<Box<dim>>());
}

template <int dim>
void StepSolver<dim>::require_inside_window(const Scene& scene) const {
  for (int body = 0; case_.cut_out && body < scene.set.size(); ++body)
    if (!case_.meshed_domain().bounds().contains(
            widened(scene.set[body].bounds(), 2 * case_.cell_size)))
      throw RunFailure(fmt::format(
          "'{}' has reached the edge of the cut-out.\n  Raise Cut-out/Size, or lower Time/End.",
          bodies_[body]->name()));
}

template <int dim>
State<dim> StepSolver<dim>::without_flow(double time, BodyStates<dim> states,
                                         const ImplicitStep& step) const {
  for (std::size_t index = 0; index < states.size(); ++index) {
    BodyState<dim>& state = states[index];
    state.coordinates = step.base[index] + step.weight * bodies_[index]->coordinate_rates(state);
    bodies_[index]->place(state);
    state.velocity = as_points<dim>(bodies_[index]->kinematics(state).imposed);
  }
  return {time,
          std::move(states),
          {fluid_.discretisation(), Vector::Zero(fluid_.discretisation()->size()), time}};
}

template <int dim>
std::vector<Jump> StepSolver<dim>::jumps(const Scene& scene) const {
  std::vector<Jump> all;
  for (const int index : scene.near.indices) {
    const Body<dim>& body = *bodies_[index];
    all.push_back(
        {1 / body.meshed_inner_viscosity() - 1 / body.meshed_outer_viscosity(),
         case_.has_inertia() ? body.inner_fluid_density() - body.outer_density() : 0,
         case_.gravity.isZero(0) || body.is_rigid() ? 0 : body.density() - body.outer_density(),
         !body.is_rigid()});
  }
  return all;
}

/// A rigid body's weight and buoyancy act as a difference of hydrostatic pressures. Inside a
/// membrane gravity acts on the fluid instead, since that difference would drive a slight leak
/// through the membrane.
template <int dim>
Vector StepSolver<dim>::gravity_load(const Scene& scene) const {
  const std::vector<Surface<dim>>& surfaces = scene.near.surfaces;
  const Bodies<dim> bodies = scene.near.pick(bodies_);
  Vector load;
  for (std::size_t body = 0; body < surfaces.size() && !case_.gravity.isZero(0); ++body) {
    const auto points = surface_points(surfaces[body]);
    const Point<dim> centroid = Moments<dim>(points).centroid;
    const Point<dim> weight = (bodies[body]->is_rigid() ? case_.density : 0) *
                              (bodies[body]->density() - bodies[body]->outer_density()) *
                              case_.gravity;
    Points<dim> tractions(dim, points.size());
    for (std::size_t point = 0; point < points.size(); ++point)
      tractions.col(point) = weight.dot(points[point].position() - centroid) * points[point].normal;
    const Eigen::MatrixXd own = tested(*surfaces[body].basis, points, tractions);
    load.conservativeResize(load.size() + own.size());
    load.tail(own.size()) = own.reshaped();
  }
  return load;
}

template <int dim>
double StepSolver<dim>::solve(const Scene& scene, const Inertia& inertia, ImplicitStep step,
                              const SolverLimits& limits, State<dim>& state) {
  FluidSystem<dim>& equations =
      fluid_.equations(state.time, scene.set, jumps(scene), inertia, scene.frame);

  std::optional<TimedScope> timed(std::in_place, timings_, "coupling");
  const Neighbourhood<dim>& near = scene.near;
  const Share& share = near.share;
  const SurfaceCoupling<dim> coupling(near.pick(bodies_), near.surfaces, equations, share);
  step = {near.pick(step.base), step.weight,
          step.momenta.empty() ? step.momenta : near.pick(step.momenta), gravity_load(scene),
          step.constraint_rates.empty() ? step.constraint_rates : near.pick(step.constraint_rates)};

  std::vector<const Body<dim>*> bodies;
  for (const int index : near.indices)
    bodies.push_back(bodies_[index].get());
  BodyStates<dim> states = near.pick(state.bodies);
  const Vector positions = share.whole(share.own(flattened(joined_controls(states))));
  BodySystem<dim> system(
      bodies, states, std::move(step),
      Contact(scene.among_walls(), positions, *case_.domain, case_.contact, share), coupling.drag(),
      case_.length_scale / case_.speed_scale, share);

  timed.emplace(timings_, "solve");
  const double first_norm = solver_.solve(equations, coupling, system, limits, state.fluid, states);
  for (const auto& [name, seconds] : system.timings()) {
    timings_[name] += seconds;
    timings_["solve"] -= seconds;
  }
  for (std::size_t body = 0; body < states.size(); ++body)
    state.bodies[near.indices[body]] = std::move(states[body]);
  return first_norm;
}

template <int dim>
State<dim> StepSolver<dim>::step(History<dim>& history, double time,
                                 const BodyStates<dim>& predicted) {
  if (!case_.has_flow())
    return without_flow(time, predicted, history.implicit_step(time));

  // The mesh, the materials, the coupling and the contact pairs are frozen at the prediction.
  const Scene scene = arrange(predicted);
  require_inside_window(scene);
  std::optional<TimedScope> timed(std::in_place, timings_, "fluid_setup");
  State<dim> state{time, predicted, history.predicted_fluid(time, fluid_.discretisation()),
                   scene.frame};
  const Inertia inertia =
      case_.has_inertia()
          ? history.inertia(time, scene.frame, case_.equations == Equations::navier_stokes)
          : Inertia();
  timed.reset();
  solve(scene, inertia, history.implicit_step(time), case_.solver_limits, state);
  return state;
}

template <int dim>
State<dim> StepSolver<dim>::rough_step(State<dim> guess, ImplicitStep step, double reduction) {
  const Scene scene = arrange(guess.bodies);
  guess.frame = scene.frame;
  if (guess.fluid.discretisation != fluid_.discretisation())
    guess.fluid = guess.fluid.transferred_to(fluid_.discretisation());
  SolverLimits limits = case_.solver_limits;
  limits.reduction = reduction;
  solve(scene, {}, std::move(step), limits, guess);
  return guess;
}

/// With convection this is Picard's iteration, in the frame that moves with the bodies.
template <int dim>
bool StepSolver<dim>::solve_steady(const Scene& scene, SolverLimits limits, int most_iterations,
                                   State<dim>& state) {
  if (case_.equations != Equations::navier_stokes ||
      (case_.start != Start::steady && case_.start != Start::developed)) {
    solve(scene, {}, no_step(state.bodies), limits, state);
    return true;
  }
  limits.reduction = 0.5;
  Anderson acceleration(fluid_.discretisation()->mesh().communicator(),
                        fluid_.discretisation()->velocity_size());
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Point<dim> frame_velocity =
        mean_over_ranks<dim>(joined(state.bodies, &BodyState<dim>::velocity), communicator_)
            .cwiseProduct(travels_);
    const Inertia inertia{
        0,
        {},
        true,
        flattened<dim>(as_points<dim>(state.fluid.velocity()).colwise() - frame_velocity),
        padded(frame_velocity)};
    const Vector before = state.fluid.unknowns;
    if (solve(scene, inertia, no_step(state.bodies), limits, state) <=
        limits.tolerance * limits.crowding)
      return true;

    state.fluid.unknowns = acceleration.next(before, state.fluid.unknowns);
  }
  return false;
}

template <int dim>
void StepSolver<dim>::move_with_fluid(const Scene& scene, State<dim>& state) {
  FluidSystem<dim>& equations = fluid_.equations(0, scene.set, jumps(scene), {}, scene.frame);
  const SurfaceCoupling<dim> coupling(scene.near.pick(bodies_), scene.near.surfaces, equations,
                                      scene.near.share);
  const Vector velocity = coupling.share().whole(
      coupling.following(equations.velocity_at_points(state.fluid.velocity())));
  for (int body = 0; body < scene.set.size(); ++body)
    if (const int index = scene.near.indices[body]; state.bodies[index].is_held())
      bodies_[index]->follow(
          state.bodies[index],
          velocity.segment(coupling.share().start(body), state.bodies[index].velocity.size()));
}

template <int dim>
State<dim> StepSolver<dim>::initial_state() {
  if (!case_.has_flow())
    return without_flow(0, case_.initial_states, no_step(case_.initial_states));

  constexpr int most_meshes = 60;
  const bool is_known = case_.cut_out || (case_.boundaries.is_plain() && !case_.thinning) ||
                        case_.flow->is_explicit();
  const Scene nothing{Point<dim>::Zero(),
                      {{}, {}, Share(std::vector<Eigen::Index>(), communicator_)},
                      {{}, case_.domain->periods()}};
  State<dim> state{0, case_.start == Start::steady ? case_.initial_states : BodyStates<dim>(),
                   FluidState<dim>::undisturbed(fluid_.discretisation())};
  const Scene scene = arrange(case_.initial_states);
  state.frame = scene.frame;
  const auto solve_to = [&](const SolverLimits& limits, int most_iterations) {
    if (case_.start == Start::steady || !is_known)
      return solve_steady(case_.start == Start::steady ? scene : nothing, limits, most_iterations,
                          state);
    state.fluid = FluidState<dim>::undisturbed(fluid_.discretisation());
    return true;
  };
  // A rough solution is enough to judge a mesh, and one that is too coarse may have no steady flow.
  SolverLimits rough = case_.solver_limits;
  rough.tolerance =
      std::max(rough.tolerance, 0.02 * case_.mesh.error_tolerance.value_or(0) * case_.speed_scale);
  for (int mesh = 0; case_.mesh.error_tolerance && mesh < most_meshes; ++mesh) {
    solve_to(rough, 40);
    if (!fluid_.review(state.fluid, false))
      break;
    arrange(case_.initial_states);
    state.fluid = state.fluid.transferred_to(fluid_.discretisation());
  }
  if (!solve_to(case_.solver_limits, 200))
    throw StepFailure("no steady flow was reached",
                      "It may be unstable at this Reynolds number. Give a Time/End, with "
                      "Fluid/Start = undisturbed.");
  if (case_.start == Start::steady)
    return state;

  if (case_.start == Start::rest)
    state.fluid = {fluid_.discretisation(), Vector::Zero(state.fluid.unknowns.size())};
  state.bodies = case_.initial_states;
  move_with_fluid(scene, state);
  return state;
}

template class StepSolver<2>;
template class StepSolver<3>;

}  // namespace erythra
