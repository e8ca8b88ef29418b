#include "erythra/body/body_system.h"

#include "erythra/base/error.h"

namespace erythra {
template <int dim>
BodySystem<dim>::BodySystem(std::vector<const Body<dim>*> bodies, BodyStates<dim> guess,
                            ImplicitStep step, Contact contact, const SparseMatrix& drag,
                            double time_scale, const std::optional<Share>& share)
    : bodies_(std::move(bodies)),
      share_(share ? *share : Share(Share::sizes_of(surfaces_of(guess)))),
      states_(std::make_move_iterator(guess.begin() + share_.first()),
              std::make_move_iterator(guess.begin() + share_.end())),
      step_(std::move(step)),
      contact_(std::move(contact)),
      drag_(drag),
      time_scale_(time_scale),
      velocity_(share_.own_size()) {
  blocks_.reserve(states_.size());
  for (int index = share_.first(); index < share_.end(); ++index) {
    const Body<dim>& body = *bodies_[index];
    const BodyState<dim>& state = states_[index - share_.first()];
    Block& block =
        blocks_.emplace_back(Block{index, share_.own_start(index), body.kinematics(state)});
    const SparseMatrix& map = block.kinematics.map;
    block.spacing = body.shape().radius() *
                    std::pow(2 * pi * (dim - 1) / state.surface.basis->size(), 1.0 / (dim - 1));
    block.mass.resize(map.cols(), map.cols());
    block.push.setZero(map.cols());
    block.contact.resize(map.rows(), map.rows());
    if (!step_.momenta.empty()) {
      block.mass = body.inertia(state) / step_.weight;
      block.push = step_.momenta[index] / step_.weight;
    }
    if (step_.has_friction)
      block.mass += body.friction(state, block.kinematics);
    if (step_.load.size() > 0)
      block.push += map.transpose() * step_.load.segment(share_.start(index), map.rows());
    move(block, Vector::Zero(state.rates.size() + state.multipliers.size()));
  }
}

template <int dim>
void BodySystem<dim>::move(Block& block, const Vector& change) {
  BodyState<dim>& state = state_of(block);
  state.rates += change.head(state.rates.size());
  state.multipliers += change.tail(state.multipliers.size());
  state.velocity = as_points<dim>(block.kinematics.map * state.rates + block.kinematics.imposed);
  state.coordinates =
      step_.base[block.index] +
      step_.weight * (block.kinematics.slides() ? Vector(block.kinematics.motion * state.rates)
                                                : bodies_[block.index]->coordinate_rates(state));
  bodies_[block.index]->place(state);
  velocity_.segment(block.start, state.velocity.size()) = flattened(state.velocity);
  block.has_changed = true;
}

template <int dim>
bool BodySystem<dim>::factorise(Block& block) {
  const TimedScope timed(timings_, "factorisation");
  const SparseMatrix& map = block.kinematics.map;
  const SparseMatrix& own_map = block.kinematics.own_map();
  const SparseMatrix constraints = block.mechanics.jacobian * own_map;
  if (has_contact_)
    block.contact = contact_.own_stiffness(block.index);
  // A membrane's map is mostly the identity, and a product with that would cost as much as any.
  const auto on_rates = [](const SparseMatrix& matrix, const SparseMatrix& to_velocities) {
    const bool is_identity = to_velocities.nonZeros() == to_velocities.rows() &&
                             to_velocities.cols() == to_velocities.rows() &&
                             (to_velocities.diagonal().array() == 1).all();
    return is_identity ? matrix
                       : SparseMatrix(to_velocities.transpose() * (matrix * to_velocities));
  };
  const SparseMatrix stiffness =
      block.mass +
      step_.weight * (on_rates(block.mechanics.stiffness, own_map) + on_rates(block.contact, map));
  // Under compression the tangent is indefinite. The drag is only a model, so raising it restores a
  // minimum without changing the solution of the coupled problem.
  for (int attempt = 0; attempt < 4; ++attempt) {
    const SparseMatrix drag = drag_.block(block.start, block.start, map.rows(), map.rows());
    if (block.solver.factorise(stiffness + on_rates(drag, map), constraints,
                               block.mechanics.compliance))
      return true;
    const int* const columns = drag_.outerIndexPtr() + block.start;
    drag_.coeffs().segment(columns[0], columns[map.rows()] - columns[0]) *= 3;
  }
  return false;
}

template <int dim>
bool BodySystem<dim>::renew(Block& block) {
  const bool with_tangent = block.staleness > 1e-3 || step_.weight == 0;
  const BodyState<dim>& state = state_of(block);
  Mechanics& mechanics = block.mechanics;
  {
    const TimedScope timed(timings_, "mechanics");
    mechanics = bodies_[block.index]->mechanics(state, with_tangent);
  }
  block.has_changed = false;
  // The constraints are posed as rates, which keeps the system symmetric.
  if (step_.weight > 0) {
    mechanics.constraints /= step_.weight;
    mechanics.compliance /= step_.weight;
    if (!step_.constraint_rates.empty())
      mechanics.constraints += step_.constraint_rates[block.index];
  } else {
    mechanics.constraints =
        mechanics.jacobian * (block.kinematics.slides()
                                  ? Vector(block.kinematics.motion * state.rates)
                                  : Vector(flattened(state.velocity)));
    mechanics.compliance /= time_scale_;
  }
  if (!with_tangent)
    return true;
  block.staleness = 0;
  const bool has_minimum = factorise(block);
  SparseMatrix().swap(mechanics.stiffness);
  SparseMatrix().swap(mechanics.jacobian);
  return has_minimum;
}

template <int dim>
typename BodySystem<dim>::Change BodySystem<dim>::solve_apart(
    const Vector& force, const std::function<void(const Block&, Vector&)>& rest) const {
  Change change{{}, Vector(force.size())};
  change.unknowns.reserve(blocks_.size());
  for (const Block& block : blocks_) {
    const SparseMatrix& map = block.kinematics.map;
    Vector side = Vector::Zero(map.cols() + block.mechanics.constraints.size());
    side.head(map.cols()) = map.transpose() * force.segment(block.start, map.rows());
    if (rest)
      rest(block, side);
    change.velocity.segment(block.start, map.rows()) =
        map * change.unknowns.emplace_back(block.solver.solve(side)).head(map.cols());
  }
  return change;
}

template <int dim>
Vector BodySystem<dim>::missing_contact(const Vector& velocity) const {
  Vector force = share_.own(contact_.resistance(share_.whole(velocity)));
  for (const Block& block : blocks_)
    force.segment(block.start, block.contact.rows()).noalias() -=
        block.contact * velocity.segment(block.start, block.contact.rows());
  return step_.weight * force;
}

/// The bodies' own solvers precondition the conjugate gradients, and keep the constraints.
template <int dim>
void BodySystem<dim>::add_missing_contact(Change& change, double reduction,
                                          int most_iterations) const {
  if (!has_contact_)
    return;
  const Communicator& communicator = share_.communicator();
  Vector unbalanced = -missing_contact(change.velocity);
  const double target =
      reduction * reduction * communicator.sum(change.velocity.dot(drag_ * change.velocity));
  Change direction;
  Vector own_force = Vector::Zero(unbalanced.size());
  double last_energy = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    Change next = solve_apart(unbalanced);
    const double energy = communicator.sum(next.velocity.dot(unbalanced));
    if (!(energy > target))
      break;
    if (iteration > 0) {
      own_force *= energy / last_energy;
      next.velocity += energy / last_energy * direction.velocity;
      for (std::size_t body = 0; body < blocks_.size(); ++body)
        next.unknowns[body] += energy / last_energy * direction.unknowns[body];
    }
    own_force += unbalanced;
    direction = std::move(next);
    last_energy = energy;

    const Vector force = own_force + missing_contact(direction.velocity);
    const double length = energy / communicator.sum(force.dot(direction.velocity));
    if (!(length > 0))
      break;
    unbalanced -= length * force;
    change.velocity += length * direction.velocity;
    for (std::size_t body = 0; body < blocks_.size(); ++body)
      change.unknowns[body] += length * direction.unknowns[body];
  }
}

template <int dim>
typename BodySystem<dim>::Change BodySystem<dim>::newton_step(const Vector& anchor_load,
                                                              const Vector& anchor_velocity) {
  const Communicator& communicator = share_.communicator();
  positions_ = share_.whole(flattened(joined_controls(states_)));
  has_contact_ |= communicator.any(contact_.linearise(positions_)) && step_.weight > 0;
  bool has_minimum = true;
  for (Block& block : blocks_)
    has_minimum &= !block.has_changed || renew(block);
  if (communicator.any(!has_minimum))
    throw StepFailure("a membrane buckles faster than the step can follow",
                      "Lower Time/Smallest step, or raise the bending modulus.");

  const Vector force = -anchor_load - drag_ * (velocity_ - anchor_velocity) -
                       share_.own(contact_.gradient(positions_));

  Change change = solve_apart(force, [&](const Block& block, Vector& side) {
    const BodyState<dim>& state = state_of(block);
    side.head(state.rates.size()) +=
        block.push - block.mass * state.rates -
        block.kinematics.own_map().transpose() * block.mechanics.gradient;
    side.tail(state.multipliers.size()) =
        block.mechanics.compliance * state.multipliers - block.mechanics.constraints;
  });
  add_missing_contact(change, 0.003, 100);
  return change;
}

template <int dim>
void BodySystem<dim>::balance(const Vector& anchor_load, const Vector& anchor_velocity,
                              double tolerance) {
  constexpr int most_iterations = 40;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Communicator& communicator = share_.communicator();
  for (Block& block : blocks_)
    block.last_change = infinity;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Change change = newton_step(anchor_load, anchor_velocity);
    if (step_.weight > 0 && positions_.size() > 0)
      tolerance = std::max(tolerance, 1e-14 * positions_.lpNorm<Eigen::Infinity>() / step_.weight);
    const bool is_finite = std::all_of(change.unknowns.begin(), change.unknowns.end(),
                                       [](const Vector& part) { return part.allFinite(); });
    const double greatest =
        communicator.maximum(is_finite ? longest(as_points<dim>(change.velocity)) : infinity);
    if (greatest == infinity)
      break;
    const double open_fraction = -communicator.maximum(
        -contact_.safe_fraction(positions_, step_.weight * share_.whole(change.velocity)));

    for (std::size_t body = 0; body < blocks_.size(); ++body) {
      Block& block = blocks_[body];
      const double size = longest(
          as_points<dim>(change.velocity.segment(block.start, block.kinematics.map.rows())));
      // A body that has settled waits for the last iteration, and costs little until then.
      if (size < tolerance && greatest >= tolerance)
        continue;
      move(block,
           std::min(open_fraction, block.spacing / (step_.weight * size)) * change.unknowns[body]);
      if (size >= tolerance)
        block.staleness += size > block.last_change / 5 ? 1 : step_.weight * size / block.spacing;
      block.last_change = size;
    }
    if (greatest < tolerance) {
      load_ = anchor_load + drag_ * (velocity_ - anchor_velocity);
      return;
    }
  }
  throw StepFailure("Newton's method did not balance the forces on the bodies",
                    "Lower Mesh/Cell size at bodies, or raise Contact/Least gap.");
}

template <int dim>
Vector BodySystem<dim>::response(const Vector& force) const {
  Change change = solve_apart(force);
  add_missing_contact(change, 1e-8, 1000);
  return change.velocity;
}

template <int dim>
Vector BodySystem<dim>::response(const Vector& force, Vector& unbalanced) const {
  const Change change = solve_apart(force);
  unbalanced =
      has_contact_ ? Vector(-missing_contact(change.velocity)) : Vector::Zero(force.size());
  return change.velocity;
}

template class BodySystem<2>;
template class BodySystem<3>;
}  // namespace erythra
