#include "erythra/simulation/history.h"

#include "erythra/fluid/stored_fluid.h"
#include "erythra/simulation/checkpoint.h"

namespace erythra {

template <int dim>
void History<dim>::push(State<dim> state) {
  if (!states_.empty() && state.time == newest().time)
    states_.pop_front();
  for (BodyState<dim>& body : state.bodies)
    body.viscous_step.reset();
  states_.push_front(std::move(state));
  if (states_.size() > 3)
    states_.pop_back();
}

template <int dim>
void History<dim>::add(const Body<dim>& body, BodyState<dim> state, const Point<dim>& velocity) {
  if (!state.is_held()) {
    for (State<dim>& past : states_)
      past.bodies.emplace_back();
    return;
  }
  body.follow(state, velocity.replicate(state.velocity.cols(), 1));
  for (State<dim>& past : states_) {
    state.time = past.time;
    body.transform(past.bodies.emplace_back(state), 1, Tensor<dim>::Identity(),
                   (past.time - newest().time) * velocity);
  }
}

template <int dim>
void History<dim>::remove(std::size_t body) {
  for (State<dim>& state : states_)
    state.bodies.erase(state.bodies.begin() + body);
}

template <int dim>
void History<dim>::hand_over(const Whereabouts<dim>& whereabouts, const std::vector<int>& holders) {
  const int rank = newest().fluid.discretisation->mesh().communicator().rank();
  std::vector<int> arrivals;
  for (int body = 0; body < static_cast<int>(holders.size()); ++body)
    if (holders[body] == rank && !newest().bodies[body].is_held())
      arrivals.push_back(body);
  for (State<dim>& state : states_) {
    BodyStates<dim> arrived = whereabouts.states(state.bodies, arrivals);
    for (std::size_t index = 0; index < arrivals.size(); ++index)
      state.bodies[arrivals[index]] = std::move(arrived[index]);
    for (std::size_t body = 0; body < holders.size(); ++body)
      if (holders[body] != rank)
        state.bodies[body] = {};
  }
}

template <int dim>
StepWeights History<dim>::weights(double time) const {
  std::vector<double> past;
  for (const State<dim>& state : states_)
    past.push_back(state.time);
  return {time, past};
}

/// The factors add up to one. Summing differences keeps that exact, far from the origin too.
template <int dim>
template <class Field>
auto History<dim>::combination(const std::vector<double>& factors, const Field& field) const {
  const auto first = field(states_[0]);
  auto sum = first;
  for (std::size_t age = 1; age < factors.size(); ++age)
    sum += factors[age] * (field(states_[age]) - first);
  return sum;
}

template <int dim>
BodyStates<dim> History<dim>::predicted_bodies(double time) const {
  const StepWeights step = weights(time);
  BodyStates<dim> predicted = newest().bodies;
  for (std::size_t body = 0; body < predicted.size(); ++body) {
    BodyState<dim>& state = predicted[body];
    if (!state.is_held())
      continue;
    const auto extrapolate = [&](auto member, const std::vector<double>& factors) {
      state.*member =
          combination(factors, [&](const State<dim>& past) { return past.bodies[body].*member; });
    };
    bodies_[body]->prepare_step(state);
    state.time = time;
    extrapolate(&BodyState<dim>::coordinates, step.quadratic);
    if (states_.size() == 1)
      state.coordinates += step.implicit * bodies_[body]->coordinate_rates(state);
    // The rest is only a first guess, in which a higher order would amplify noise.
    extrapolate(&BodyState<dim>::rates, step.linear);
    extrapolate(&BodyState<dim>::multipliers, step.linear);
    extrapolate(&BodyState<dim>::force, step.linear);
    bodies_[body]->place(state);
    Past<dim> past{{}, step.base, step.implicit};
    for (std::size_t age = 0; age < step.base.size(); ++age)
      past.states.push_back(&states_[age].bodies[body]);
    bodies_[body]->remember(state, past);
  }
  return predicted;
}

template <int dim>
FluidState<dim> History<dim>::predicted_fluid(
    double time, const std::shared_ptr<const Discretisation<dim>>& discretisation) {
  const std::vector<double> factors = weights(time).linear;
  for (std::size_t age = 0; age < (has_inertia_ ? states_.size() : factors.size()); ++age)
    if (FluidState<dim>& fluid = states_[age].fluid; fluid.discretisation != discretisation)
      fluid = fluid.transferred_to(discretisation);
  return {discretisation,
          combination(factors, [](const State<dim>& past) { return past.fluid.unknowns; }), time};
}

template <int dim>
Inertia History<dim>::inertia(double time, const Point<dim>& frame, bool convects) const {
  const StepWeights step = weights(time);
  const auto velocity = [](const State<dim>& past) { return past.fluid.velocity(); };
  Inertia result{step.implicit, combination(step.base, velocity), convects};
  if (convects) {
    const Point<dim> frame_velocity =
        (frame - combination(step.base, [](const State<dim>& past) { return past.frame; })) /
        step.implicit;
    result.frame_velocity = padded(frame_velocity);
    result.carrier = flattened<dim>(as_points<dim>(combination(step.linear, velocity)).colwise() -
                                    frame_velocity);
  }
  return result;
}

template <int dim>
Vector History<dim>::extrapolated_velocity(double time) const {
  return combination(weights(time).quadratic,
                     [](const State<dim>& past) { return past.fluid.velocity(); });
}

template <int dim>
ImplicitStep History<dim>::implicit_step(double time) const {
  const StepWeights step = weights(time);
  ImplicitStep result{{}, step.implicit};
  for (std::size_t body = 0; body < bodies_.size(); ++body)
    result.base.push_back(combination(
        step.base, [&](const State<dim>& past) { return past.bodies[body].coordinates; }));
  for (std::size_t body = 0; has_inertia_ && step.implicit > 0 && body < bodies_.size(); ++body)
    result.momenta.push_back(combination(step.base, [&](const State<dim>& past) -> Vector {
      const BodyState<dim>& state = past.bodies[body];
      return state.is_held() ? bodies_[body]->inertia(state) * state.rates : Vector();
    }));
  return result;
}

template <int dim>
bool History<dim>::resample(double spacing) {
  bool has_changed = false;
  for (std::size_t body = 0; body < bodies_.size(); ++body) {
    std::vector<BodyState<dim>*> own;
    for (State<dim>& state : states_)
      own.push_back(&state.bodies[body]);
    has_changed |= own[0]->is_held() && bodies_[body]->resample(own, spacing);
  }
  return has_changed;
}

template <int dim>
Record History<dim>::record(const std::shared_ptr<const Discretisation<dim>>& discretisation,
                            bool are_spread) const {
  std::vector<double> times;
  std::vector<Point<dim>> frames;
  std::vector<FluidState<dim>> fluids;
  for (const State<dim>& state : states_) {
    times.push_back(state.time);
    frames.push_back(state.frame);
    fluids.push_back(state.fluid.discretisation == discretisation
                         ? state.fluid
                         : state.fluid.transferred_to(discretisation));
  }
  std::vector<Record> bodies;
  for (std::size_t body = 0; body < bodies_.size(); ++body) {
    if (are_spread ? !newest().bodies[body].is_held()
                   : !discretisation->mesh().communicator().is_root())
      continue;
    std::vector<Record> ages;
    for (const State<dim>& state : states_)
      ages.push_back(state_record(state.bodies[body]));
    bodies.emplace_back().put("name", bodies_[body]->name());
    bodies.back().put("states", ages);
  }
  Record record;
  record.put("times", times);
  record.put("frames", frames);
  record.put("fluid", fluid_record(fluids));
  record.put("bodies", bodies);
  return record;
}

template <int dim>
void History<dim>::restore(const RecordStream& parts,
                           const std::shared_ptr<const Discretisation<dim>>& discretisation,
                           bool are_spread) {
  const Communicator& communicator = discretisation->mesh().communicator();
  std::vector<double> times;
  std::vector<Point<dim>> frames;
  std::vector<Vector> unknowns;
  std::vector<BodyStates<dim>> bodies;
  as_bad_input(communicator, [&] {
    // Of the bodies that this rank takes. The first step hands them on to where they belong.
    std::map<std::string, std::vector<Record>> ages;
    for (std::size_t body = 0, cell = 0; body < bodies_.size(); ++body) {
      cell += bodies_[body]->host() == nullptr ? 1 : 0;
      if (!are_spread || static_cast<int>(cell % communicator.size()) == communicator.rank())
        ages[bodies_[body]->name()];
    }
    parts([&](const Record& part) {
      times = part.list("times");
      frames = part.list<Point<dim>>("frames");
      for (const Record& body : part.records("bodies"))
        if (ages.count(body.text("name")) > 0)
          ages[body.text("name")] = body.records("states");
    });
    bodies.resize(times.size());
    for (std::size_t age = 0; age < times.size(); ++age)
      for (const auto& body : bodies_) {
        if (ages.count(body->name()) == 0) {
          bodies[age].emplace_back();
          continue;
        }
        if (ages[body->name()].size() <= age)
          throw BadValue{fmt::format("the run had no body '{}'.", body->name()),
                         "Restore the file of positions as it was."};
        bodies[age].push_back(restored_state<dim>(ages[body->name()][age]));
      }
    unknowns = restored_unknowns(*discretisation, static_cast<int>(times.size()),
                                 [&](const RecordVisitor& visit) {
                                   parts([&](const Record& part) { visit(part.record("fluid")); });
                                 });
  });
  states_.clear();
  for (std::size_t age = 0; age < times.size(); ++age)
    states_.push_back(
        {times[age], bodies[age], {discretisation, unknowns[age], times[age]}, frames.at(age)});
}

template class History<2>;
template class History<3>;

}  // namespace erythra
