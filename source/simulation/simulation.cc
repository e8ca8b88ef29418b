#include "erythra/simulation/simulation.h"

#include "erythra/base/error.h"
#include "erythra/mesh/territory.h"
#include "erythra/output/measures.h"
#include "erythra/simulation/placement.h"
#include "erythra/simulation/signals.h"
#include "erythra/simulation/steady_shapes.h"
#include "erythra/surface/integrals.h"

#include <fmt/format.h>

namespace erythra {

template <int dim>
Simulation<dim>::Simulation(const Case<dim>& setup, const Communicator& communicator)
    : case_(setup),
      communicator_(communicator),
      roster_(setup, communicator),
      solver_(setup, communicator, timings_, &roster_.bodies()),
      history_(roster_.bodies(), setup.has_inertia()),
      control_(setup.steps) {
  history_.push({0, setup.initial_states,
                 FluidState<dim>::undisturbed(solver_.fluid().discretisation()),
                 solver_.frame_for(setup.initial_states)});
  if (setup.settling)
    settling_.emplace(*setup.settling,
                      [&setup](double time) { return drive_signals(setup, time); });
}

template <int dim>
void Simulation<dim>::start() {
  if (case_.cut_out) {
    const TimedScope timed(timings_, "base_flow");
    case_.cut_out->flow();
  }
  try {
    history_.push(solver_.initial_state());
  } catch (const StepFailure& failure) {
    throw RunFailure(fmt::format("The flow around the initial shapes was not found: {}.\n  {}",
                                 failure.what(), failure.remedy()));
  }
  if (case_.steady_shape_tolerance) {
    State<dim> state = history_.newest();
    steady_passes_ = find_steady_shapes(case_, solver_, state);
    history_.push(std::move(state));
  }
  last_iterations_ = solver_.iteration_count();

  Points<dim> velocities = joined(history_.newest().bodies, &BodyState<dim>::velocity);
  const Point<dim> mean = mean_over_ranks(velocities, communicator_);
  for (int axis = 0; axis < dim; ++axis)
    if (case_.domain->is_periodic(axis) || case_.cut_out)
      velocities.row(axis).array() -= mean[axis];
  control_.start(communicator_.maximum(longest(velocities)));
  watch_settling();
  solve_field();
}

template <int dim>
void Simulation<dim>::watch_settling() {
  if (settling_)
    settling_->add(history_.newest().time,
                   state_signals(case_, view(), solver_.drift(history_.newest().bodies)));
}

template <int dim>
AdaptiveField<dim>& Simulation<dim>::field_solver() {
  if (!field_solver_)
    field_solver_.emplace(case_.electric.value().circuit, case_.electric->settings, communicator_);
  return *field_solver_;
}

template <int dim>
bool Simulation<dim>::has_arrived() const {
  if (!case_.last_position)
    return false;
  bool is_under_way = false;
  for (std::size_t body = 0; body < roster_.bodies().size(); ++body)
    if (const BodyState<dim>& state = history_.newest().bodies[body]; state.is_held())
      is_under_way |= !case_.is_past_last_position(*roster_.bodies()[body],
                                                   Moments<dim>(state.surface).centroid[0]);
  return !communicator_.any(is_under_way);
}

template <int dim>
void Simulation<dim>::save(Record& head, Record& part) const {
  head.put("time", history_.newest().time);
  head.put("mesh", solver_.fluid().record());
  head.put("step control", control_.record());
  if (field_solver_)
    head.put("field", field_solver_->record());
  if (case_.exchanges_bodies())
    head.put("roster", roster_.record());
  if (settling_)
    head.put("settling", settling_->record());
  head.put("steady passes", steady_passes_);
  head.put("last step", last_step_);
  head.put("steps", step_count_);
  head.put("rejected steps", rejected_count_);
  head.put("iterations", iteration_count());
  head.put("next review", next_review_);
  Measures timings;
  for (const auto& [name, seconds] : timings_)
    timings.add(name, seconds);
  head.put("timings", timings.records());
  part = history_.record(solver_.fluid().discretisation(), case_.spreads_bodies());
}

template <int dim>
void Simulation<dim>::restore(const Checkpoint& checkpoint) {
  const Record& head = checkpoint.head();
  // Every rank has the same head, and so fails here like all others.
  as_bad_input(communicator_, [&] {
    solver_.fluid().restore(head.record("mesh"));
    control_.restore(head.record("step control"));
    if (case_.electric)
      field_solver().restore(head.record("field"));
    if (case_.exchanges_bodies())
      roster_.restore(head.record("roster"));
    if (settling_ && head.has("settling"))
      settling_->restore(head.record("settling"));
    steady_passes_ = head.has("steady passes") ? static_cast<int>(head.number("steady passes")) : 0;
    last_step_ = head.number("last step");
    step_count_ = std::lround(head.number("steps"));
    rejected_count_ = std::lround(head.number("rejected steps"));
    earlier_iterations_ = std::lround(head.number("iterations"));
    // None is due after a last step, which this may no longer be.
    next_review_ = std::max(std::lround(head.number("next review")), step_count_ + 1);
    for (const auto& [name, seconds] : Measures::from(head.records("timings")))
      timings_[name] += seconds;
  });
  history_.restore(checkpoint.parts(), solver_.fluid().discretisation(), case_.spreads_bodies());
  has_arrived_ = step_count_ > 0 && has_arrived();
}

template <int dim>
void Simulation<dim>::solve_field() {
  if (!case_.electric)
    return;
  const TimedScope timed(timings_, "electric");
  const State<dim>& state = history_.newest();
  AdaptiveField<dim>& solver = field_solver();
  field_.reset();
  if (solver.is_due(state.time) || is_finished())
    field_ = solver.solve(state.time, surfaces_of(state.bodies));
}

template <int dim>
void Simulation<dim>::advance() {
  solver_.share_out(history_);
  // New control points disturb the solution a little, which a longer step would not survive.
  if (communicator_.any(history_.resample(case_.surface_spacing())) && last_step_ > 0)
    control_.hold(last_step_);
  const double start = history_.newest().time;
  const long iterations_before = solver_.iteration_count();
  for (;; ++rejected_count_) {
    const double time = control_.following([&](double at) { return case_.boundaries.signals(at); },
                                           start, control_.next_time(start));
    StepFailure failure("the error in time stays too large",
                        "Lower Time/Smallest step, or Mesh/Cell size at bodies.");
    try {
      if (attempt(time))
        break;

    } catch (const StepFailure& thrown) {
      failure = thrown;
      control_.reject(time - start);
    }

    if (control_.has_given_up())
      throw RunFailure(fmt::format(
          "The run cannot go on from t = {:.6g} s: {}, even with a step of {:.2g} s.\n  {}", start,
          failure.what(), time - start, failure.remedy()));
  }
  ++step_count_;
  last_step_ = history_.newest().time - start;
  last_iterations_ = solver_.iteration_count() - iterations_before;
  roster_.exchange(view(), history_);
  has_arrived_ = has_arrived();
  watch_settling();
  solve_field();
  if (step_count_ == next_review_ && !is_finished())
    next_review_ += solver_.fluid().review(history_.newest().fluid, true) ? 2 : 5;
}

template <int dim>
bool Simulation<dim>::attempt(double time) {
  for (const auto& body : roster_.bodies())
    if (body->has_pulse_between(history_.newest().time, time))
      throw StepFailure("the tweezers' force changes too fast", "Smooth their Time course.");
  BodyStates<dim> predicted = history_.predicted_bodies(time);
  // The first velocities hold transients that are over long before a step that the user chose.
  for (std::size_t body = 0; case_.steps.fixed && step_count_ == 0 &&
                             case_.start == Start::steady && body < predicted.size();
       ++body)
    if (!roster_.bodies()[body]->is_rigid()) {
      const BodyState<dim>& start = history_.newest().bodies[body];
      predicted[body] = start;
      predicted[body].rates.setZero();
      predicted[body].time = time;
      roster_.bodies()[body]->remember(predicted[body], {{&start}, {1}, time - start.time});
    }
  require_open_gaps(predicted, case_.contact.least_gap / 4);
  State<dim> next = solver_.step(history_, time, predicted);
  // A step that the user chose is divided only if a better prediction does not save it.
  for (int repeat = 0; repeat < 2 && case_.steps.fixed &&
                       outcome_of(next, predicted).peak_surprise > case_.cell_size / 2;
       ++repeat) {
    predicted = next.bodies;
    require_open_gaps(predicted, case_.contact.least_gap / 4);
    next = solver_.step(history_, time, predicted);
  }
  require_open_gaps(next.bodies, 0.9 * case_.contact.least_gap);

  if (!control_.accepts(time - history_.newest().time, history_.weights(time).error_share,
                        outcome_of(next, predicted)))
    return false;
  history_.push(std::move(next));
  return true;
}

template <int dim>
StepOutcome Simulation<dim>::outcome_of(const State<dim>& next,
                                        const BodyStates<dim>& predicted) const {
  const BodyStates<dim>& last = history_.newest().bodies;
  const Point<dim> travel = case_.cut_out ? solver_.frame_for(next.bodies) - solver_.frame_for(last)
                                          : solver_.drift(next.bodies) - solver_.drift(last);
  StepOutcome outcome;
  // The paths in a population are chaotic, and only its statistics count. So its error is judged as
  // a whole.
  Point<2> pooled = Point<2>::Zero();
  for (std::size_t body = 0; body < last.size(); ++body) {
    if (!last[body].is_held())
      continue;
    const Points<dim>& reached = next.bodies[body].surface.controls;
    const Points<dim> surprise = reached - predicted[body].surface.controls;
    outcome.peak_surprise = std::max(outcome.peak_surprise, longest(surprise));
    // A body that has just entered has an invented past.
    if (!roster_.bodies()[body]->member())
      outcome.mean_surprise =
          std::max(outcome.mean_surprise, surprise.norm() / std::sqrt(surprise.cols()));
    else if (roster_.entry_time(body).value_or(-1) < history_.oldest_time())
      pooled += Point<2>(surprise.squaredNorm(), surprise.cols());
    outcome.displacement =
        std::max(outcome.displacement,
                 longest<dim>((reached - last[body].surface.controls).colwise() - travel));
  }
  for (double* value : {&outcome.peak_surprise, &outcome.mean_surprise, &outcome.displacement})
    *value = communicator_.maximum(*value);
  communicator_.sum(pooled.data(), pooled.size());
  if (pooled[1] > 0)
    outcome.mean_surprise = std::max(outcome.mean_surprise, std::sqrt(pooled[0] / pooled[1]));

  if (case_.has_inertia() && !case_.steps.fixed) {
    // Where a surface passes, the velocity has a kink in time. The bodies' own error speaks for
    // those cells.
    const Point<dim> periods = case_.meshed_domain().periods();
    const Whereabouts<dim> whereabouts(surfaces_of(next.bodies, next.frame), periods,
                                       communicator_);
    const SurfaceSet<dim> surfaces(
        whereabouts
            .neighbourhood(0, whereabouts.are_spread()
                                  ? territory(next.fluid.discretisation->mesh())
                                  : std::vector<Box<dim>>())
            .surfaces,
        periods);
    const Discretisation<dim>& spaces = *next.fluid.discretisation;
    const Vector is_clear =
        Vector::NullaryExpr(spaces.cell_sizes.size(), [&](Eigen::Index cell) -> double {
          return surfaces.size() == 0 || spaces.cell_sizes[cell] > 1.5 ||
                 !surfaces.touches(widened(spaces.mesh().sketch(cell).bounds(), case_.cell_size));
        });
    const Vector velocity = next.fluid.velocity();
    outcome.fluid_surprise =
        next.fluid.mean_speed(velocity - history_.extrapolated_velocity(next.time), is_clear);
    outcome.fluid_change = next.fluid.mean_speed(velocity - history_.newest().fluid.velocity());
    outcome.fluid_speed = next.fluid.mean_speed(velocity);
  }
  return outcome;
}

template <int dim>
void Simulation<dim>::require_open_gaps(const BodyStates<dim>& states, double floor) {
  const TimedScope timed(timings_, "gaps");
  const BodyStates<dim>& last = history_.newest().bodies;
  if (const auto gap = closing_gap(surfaces_of(last, solver_.drift(last)),
                                   surfaces_of(states, solver_.drift(states)), *case_.domain, floor,
                                   communicator_))
    throw StepFailure(
        describe(*gap, roster_.bodies()) + " closes",
        "If a prescribed body is driven into something, change its velocity or lower Time/End. "
        "Otherwise lower Mesh/Cell size at bodies.");
}

template <int dim>
View<dim> Simulation<dim>::view() const {
  const State<dim>& state = history_.newest();
  return {state.time,
          last_step_,
          last_iterations_,
          roster_.bodies(),
          state.bodies,
          state.fluid,
          state.frame,
          case_.probes,
          case_.has_flow(),
          is_finished(),
          field_ ? &*field_ : nullptr,
          &case_.initial_states,
          &roster_.passages(),
          case_.populations.empty() ? nullptr : &roster_.first_lengths(),
          case_.contour_depth};
}

template class Simulation<2>;
template class Simulation<3>;

}  // namespace erythra
