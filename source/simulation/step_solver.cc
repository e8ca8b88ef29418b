#include "erythra/simulation/step_solver.h"

#include <algorithm>
#include <limits>
#include <optional>

#include <fmt/format.h>
#include <Eigen/SparseCholesky>

#include "erythra/base/error.h"
#include "erythra/body/gaps.h"
#include "erythra/solver/anderson.h"
#include "erythra/surface/integrals.h"

namespace erythra {

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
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
                            Timings& timings)
    : case_(setup),
      timings_(timings),
      fluid_(setup.fluid_problem(), setup.tiling, setup.has_flow() ? setup.mesh : bare_mesh,
             setup.method, communicator, timings),
      solver_(communicator) {
  for (const auto& body : setup.bodies)
    bodies_.push_back(body.get());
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
  return (case_.domain->is_straight() ? 1 : 0) *
         case_.domain->periods().cwiseSign().cwiseProduct(mean_centroid(states) - start_position_);
}

template <int dim>
Point<dim> StepSolver<dim>::frame_for(const BodyStates<dim>& states) const {
  return case_.cut_out ? case_.cut_out->fixed_centre().value_or(mean_centroid(states))
                       : drift(states).cwiseProduct(travels_);
}

template <int dim>
typename StepSolver<dim>::Scene StepSolver<dim>::arrange(const BodyStates<dim>& states) {
  const Point<dim> frame = frame_for(states);
  const std::vector<Surface<dim>> surfaces = surfaces_of(states, frame);
  Scene scene{frame, surfaces, {surfaces, case_.meshed_domain().periods()}};
  if (case_.cut_out)
    scene.laboratory_set.emplace(surfaces_of(states), case_.domain->periods());
  std::vector<Film<dim>> films;
  if (case_.mesh.sizes.in_gaps < case_.cell_size)
    for (const Gap<dim>& gap : find_gaps(scene.among_walls(), *case_.domain, 1.7 * case_.cell_size))
      films.push_back(
          {scene.set[gap.surface].vertices().col(gap.vertex) - gap.width() / 2 * gap.direction(),
           gap.width()});
  fluid_.follow(scene.set, films, frame);
  return scene;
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
std::vector<Jump> StepSolver<dim>::jumps(std::size_t body_count) const {
  std::vector<Jump> all;
  for (std::size_t index = 0; index < body_count; ++index) {
    const Body<dim>& body = *bodies_[index];
    all.push_back(
        {1 / body.inner_viscosity() - 1 / body.outer_viscosity(),
         case_.has_inertia() ? body.inner_fluid_density() - body.outer_density() : 0,
         case_.gravity.isZero(0) || body.is_rigid() ? 0 : body.density() - body.outer_density()});
  }
  return all;
}

/// A rigid body's weight and buoyancy act as a difference of hydrostatic pressures. Inside a
/// membrane gravity acts on the fluid instead, since that difference would drive a slight leak
/// through the membrane.
template <int dim>
Vector StepSolver<dim>::gravity_load(const std::vector<Surface<dim>>& surfaces) const {
  Vector load;
  for (std::size_t body = 0; body < surfaces.size() && !case_.gravity.isZero(0); ++body) {
    const auto points = surface_points(surfaces[body]);
    const Point<dim> centroid = Moments<dim>(points).centroid;
    const Point<dim> weight = (bodies_[body]->is_rigid() ? case_.density : 0) *
                              (bodies_[body]->density() - bodies_[body]->outer_density()) *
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
      fluid_.equations(state.time, scene.set, jumps(state.bodies.size()), inertia, scene.frame);

  std::optional<TimedScope> timed(std::in_place, timings_, "coupling");
  const SurfaceCoupling<dim> coupling(case_.bodies, scene.surfaces, equations);
  step.load = gravity_load(scene.surfaces);
  BodySystem<dim> system({bodies_.begin(), bodies_.begin() + state.bodies.size()}, state.bodies,
                         std::move(step),
                         Contact(scene.among_walls(), flattened(joined_controls(state.bodies)),
                                 *case_.domain, case_.contact),
                         coupling.drag(), case_.length_scale / case_.speed_scale);

  timed.emplace(timings_, "solve");

  return solver_.solve(equations, coupling, system, limits, state.fluid, state.bodies);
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
    Point<dim> frame_velocity = Point<dim>::Zero();
    for (const BodyState<dim>& body : state.bodies)
      frame_velocity += body.velocity.rowwise().mean().cwiseProduct(travels_) / state.bodies.size();
    const Inertia inertia{
        0,
        {},
        true,
        flattened<dim>(as_points<dim>(state.fluid.velocity()).colwise() - frame_velocity),
        padded(frame_velocity)};
    const Vector before = state.fluid.unknowns;
    if (solve(scene, inertia, no_step(state.bodies), limits, state) <= limits.tolerance)
      return true;

    state.fluid.unknowns = acceleration.next(before, state.fluid.unknowns);
  }
  return false;
}

template <int dim>
void StepSolver<dim>::move_with_fluid(const Scene& scene, State<dim>& state) {
  FluidSystem<dim>& equations =
      fluid_.equations(0, scene.set, jumps(state.bodies.size()), {}, scene.frame);
  const SurfaceCoupling<dim> coupling(case_.bodies, scene.surfaces, equations);
  const Vector velocity = coupling.following(equations.velocity_at_points(state.fluid.velocity()));
  Eigen::Index entry = 0;
  for (std::size_t index = 0; index < bodies_.size(); ++index) {
    BodyState<dim>& body = state.bodies[index];
    const auto [map, imposed] = bodies_[index]->kinematics(body);
    if (map.cols() > 0)
      body.rates = Eigen::SimplicialLDLT<SparseMatrix>(map.transpose() * map)
                       .solve(map.transpose() * velocity.segment(entry, map.rows()));
    body.velocity = as_points<dim>(map * body.rates + imposed);
    entry += map.rows();
  }
}

template <int dim>
State<dim> StepSolver<dim>::initial_state() {
  if (!case_.has_flow())
    return without_flow(0, case_.initial_states, no_step(case_.initial_states));

  constexpr int most_meshes = 60;
  const bool is_known = case_.cut_out || case_.boundaries.is_plain() || case_.flow->is_explicit();
  const Scene nothing{Point<dim>::Zero(), {}, {{}, case_.domain->periods()}};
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
