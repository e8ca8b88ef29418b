#include "erythra/coupling/coupled_solver.h"

#include "erythra/base/error.h"
#include "erythra/base/signals.h"
#include "erythra/solver/anderson.h"

#include <fmt/format.h>

namespace erythra {

namespace {

constexpr int longest_basis = 60;

/// Gives the states that this rank has solved for to all that hold those bodies.
template <int dim>
void publish(const BodyStates<dim>& own, const Vector& own_force, const Share& share,
             BodyStates<dim>& all) {
  const auto for_each_part = [](auto& state, const auto& visit) {
    for (auto* part : {&state.coordinates, &state.rates, &state.multipliers})
      visit(part->data(), part->size());
    for (auto* part : {&state.surface.controls, &state.velocity})
      visit(part->data(), part->size());
  };
  std::vector<double> values;
  for (const BodyState<dim>& state : own)
    for_each_part(state, [&](const double* part, Eigen::Index size) {
      values.insert(values.end(), part, part + size);
    });
  if (share.is_common())
    values = share.communicator().concatenate(values);
  const Vector force = share.is_common() ? share.whole(own_force) : own_force;

  const double* next = values.data();
  for (int body = 0; body < static_cast<int>((share.is_common() ? all : own).size()); ++body) {
    for_each_part(all[body], [&](double* part, Eigen::Index size) {
      std::copy_n(next, size, part);
      next += size;
    });
    all[body].force = as_points<dim>(force.segment(share.start(body), all[body].force.size()));
  }
}

}  // namespace

template <int dim>
double CoupledSolver<dim>::solve(FluidSystem<dim>& fluid, const SurfaceCoupling<dim>& coupling,
                                 BodySystem<dim>& system, const SolverLimits& limits,
                                 FluidState<dim>& fluid_state, BodyStates<dim>& body_states) {
  // A residual holds the slip and then the fluid's equations. A correction holds the bodies'
  // forces, their velocities and then the fluid's unknowns, all scaled to velocities.
  const FluidProblem<dim>& problem = fluid.discretisation()->problem;
  const double force_unit = problem.viscosity / problem.unit_length;
  const Vector& weights = coupling.slip_weights();
  const Eigen::Index body_size = weights.size();
  const Eigen::Index fluid_size = fluid_state.unknowns.size();
  const Share& share = coupling.share();
  const FlexibleGmres::Layout layout{body_size + fluid_size, 2 * body_size + fluid_size,
                                     share.communicator().size() == 1 ? body_size : 0};

  Points<dim> fluid_velocities;
  const auto step = [&](const FloatVector& residual, FloatVector& correction,
                        FloatVector& product) {
    // mpirun allows only a second between its request to stop and the kill.
    stop_if_asked(communicator_);
    const Vector wanted_slip =
        coupling.over_mass(residual.head(body_size).cast<double>().cwiseQuotient(weights))
            .cwiseProduct(coupling.meshed_shares());
    // The fluid is left whatever the bodies do not balance, so that their equations hold exactly.
    Vector unbalanced;
    const Vector velocity = system.response(system.drag() * wanted_slip, unbalanced);
    const Vector force = coupling.over_mass(system.drag() * (velocity - wanted_slip) + unbalanced);
    const Points<dim> point_forces = coupling.point_forces(coupling.meshed_force(force, velocity));
    correction.head(2 * body_size) << (force / force_unit).cast<float>(), velocity.cast<float>();
    fluid.correct(residual.tail(fluid_size), point_forces, correction.tail(fluid_size),
                  product.tail(fluid_size), fluid_velocities);
    product.head(body_size) = coupling.slip(velocity, point_forces, fluid_velocities)
                                  .cwiseProduct(weights)
                                  .template cast<float>();
  };

  Vector force = flattened(joined(system.states(), &BodyState<dim>::force));
  Vector velocity = system.velocity();
  Vector residual(layout.residual_size);
  int iterations = 0;
  double first_norm = 0;
  // A thinning fluid makes the passes Picard's iteration, so each has little to gain.
  const bool thins = problem.thinning != nullptr;
  const int most_passes = thins ? 300 : 20;
  Anderson acceleration(communicator_, fluid.discretisation()->velocity_size());
  for (int pass = 0;; ++pass) {
    system.balance(coupling.times_mass(force), velocity, limits.tolerance);
    force = coupling.over_mass(system.load());
    velocity = system.velocity();
    const Points<dim> point_forces = coupling.point_forces(coupling.meshed_force(force, velocity));
    residual.tail(fluid_size) = fluid.residual(fluid_state, point_forces, fluid_velocities);
    residual.head(body_size) =
        -coupling.slip(velocity, point_forces, fluid_velocities).cwiseProduct(weights);
    const double norm = krylov_.norm(residual, layout.shared_size);

    first_norm = pass == 0 ? norm : first_norm;
    const double target =
        std::max(limits.tolerance * limits.crowding, limits.reduction * first_norm);

    if (norm <= target)
      break;
    if (iterations >= limits.most_iterations)
      throw StepFailure(
          fmt::format("the flow solver did not converge in {} iterations", iterations),
          "Raise Solver/Most iterations or Solver/Tolerance.");
    if (pass == most_passes || !std::isfinite(norm))
      throw StepFailure("Newton's method did not converge on the coupled equations",
                        "Raise Solver/Tolerance, or lower Mesh/Cell size at bodies.");

    // Single precision, and the error of linearising, limit what one pass can gain.
    auto [correction, count] =
        krylov_.solve(step, layout, residual, std::max((thins ? 0.1 : 1e-4) * norm, target / 2),
                      std::min(longest_basis, limits.most_iterations - iterations));
    iterations += count;
    total_iterations_ += count;

    if (thins) {
      Vector iterate(layout.correction_size);
      iterate << fluid_state.unknowns, force / force_unit, velocity;
      Vector change(iterate.size());
      change << correction.tail(fluid_size), correction.head(2 * body_size);
      change = acceleration.next(iterate, iterate + change) - iterate;
      correction << change.tail(2 * body_size), change.head(fluid_size);
    }
    force += force_unit * correction.head(body_size);
    velocity += correction.segment(body_size, body_size);
    fluid_state.unknowns += correction.tail(fluid_size);
  }

  publish(system.states(), force, share, body_states);
  return first_norm;
}
template class CoupledSolver<2>;
template class CoupledSolver<3>;

}  // namespace erythra
