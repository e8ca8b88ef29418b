#include "erythra/electric/field_solver.h"

#include <cmath>

#include <fmt/format.h>

#include "erythra/base/error.h"
#include "erythra/solver/algebraic_multigrid.h"
#include "erythra/solver/cell_matrices.h"
#include "erythra/solver/conjugate_gradients.h"
#include "erythra/solver/multigrid.h"

namespace erythra {

namespace {

template <int dim>
class FieldSolver {
 public:
  FieldSolver(const Space<dim>& space, const Conduction<dim>& conduction, double unit_length,
              const FieldLimits& limits)
      : space_(space),
        conduction_(conduction),
        unit_length_(unit_length),
        limits_(limits),
        communicator_(space.mesh().communicator()),
        matrix_(space, nullptr, unit_length) {
    if (limits.method == SolverMethod::multigrid)
      geometric_.emplace(space, matrix_, unit_length);
    else
      algebraic_.emplace(space, 1);
  }

  /// The potential comes in with its values on the electrodes, and goes out distributed.
  void solve_empty(Vector& potential) {
    prepare_cycle(conduction_.empty_coefficient());
    const auto multiply = [&](const Vector& in) {
      return collected(conduction_.empty_product(distributed(in)));
    };
    // The power of a first guess can be far above the solution's, which the error must be small
    // against.
    const double start = communicator_.sum(
        distributed(potential).dot(conduction_.empty_product(distributed(potential))));
    potential = distributed(
        potential + solve({multiply, [&](const Vector& in) { return cycle(in); }},
                          -multiply(potential), [&](double energy, double lack) {
                            return lack <= std::pow(limits_.empty_tolerance, 2) * (start - energy);
                          }));
  }

  /// Returns the disturbance, distributed, and finds the change of the power.
  Vector solve_disturbance(const Vector& empty, double& power_change) {
    const int layers = conduction_.layer_count();
    const Eigen::Index size = empty.size();
    const Vector start = empty.replicate(layers, 1);
    Vector sources = -conduction_.product(start);
    sources.head(size) += conduction_.empty_product(empty);
    const double frozen_change = -communicator_.sum(sources.dot(start));
    sources = collected(sources);

    // The cycle corrects all layers alike, and a Jacobi sweep where they overlap what tells them
    // apart.
    prepare_cycle(conduction_.smeared_coefficient());
    const Vector inverse_diagonal = overlap_weights();

    const PositiveSystem system{
        [&](const Vector& in) { return collected(conduction_.product(distributed(in))); },
        [&](const Vector& in) -> Vector {
          return cycle(in.reshaped(size, layers).rowwise().sum()).replicate(layers, 1) +
                 inverse_diagonal.cwiseProduct(in);
        }};
    // A good conductor's energy exceeds the change by its conductivity ratio.
    const double tolerance = limits_.power_tolerance / conduction_.greatest_conductivity();
    const Vector owned = solve(
        system, sources, [&](double energy, double lack) { return lack <= tolerance * energy; });
    Vector disturbance = distributed(owned);
    power_change = frozen_change +
                   communicator_.sum(conduction_.contact_power(disturbance) - sources.dot(owned));
    return disturbance;
  }

  long iterations = 0;

 private:
  Vector distributed(Vector layers) const {
    for (Eigen::Index first = 0; first < layers.size(); first += space_.local_count())
      space_.template distribute<1>(layers.data() + first);
    return layers;
  }

  Vector collected(Vector layers) const {
    for (Eigen::Index first = 0; first < layers.size(); first += space_.local_count()) {
      space_.template collect<1>(layers.data() + first);
      layers.segment(first + space_.owned_count(), space_.local_count() - space_.owned_count())
          .setZero();
    }
    return layers;
  }

  /// The inverse of the diagonal at the nodes that several layers use, and otherwise zero.
  Vector overlap_weights() const {
    if (conduction_.layer_count() == 1)
      return Vector::Zero(space_.local_count());
    Eigen::ArrayXXf diagonal = conduction_.diagonal().template cast<float>().reshaped(
        space_.local_count(), conduction_.layer_count());
    for (auto layer : diagonal.colwise())
      space_.collect_diagonal(layer.data(), 1);
    const Eigen::ArrayXX<bool> is_used = diagonal > 1e-20F;
    return (is_used && (is_used.rowwise().count() > 1).replicate(1, diagonal.cols()))
        .select(diagonal.inverse(), 0)
        .reshaped()
        .template cast<double>();
  }

  void prepare_cycle(const Vector& coefficient) {
    const Coefficients<dim> coefficients{coefficient};
    matrix_.set_coefficients(coefficients);
    if (geometric_)
      geometric_->set_coefficients(coefficients);
    else
      algebraic_.value().build(
          [&](std::size_t cell) {
            return CellMatrices<dim>(space_.mesh(), cell, space_.element(), unit_length_)
                .symmetric(coefficients, 1);
          },
          true);
  }

  Vector cycle(const Vector& residual) {
    FloatVector correction = FloatVector::Zero(residual.size());
    if (geometric_)
      geometric_->cycle(residual.cast<float>(), correction);
    else
      algebraic_.value().cycle(residual.cast<float>(), correction);
    correction.tail(correction.size() - space_.owned_count()).setZero();
    return correction.cast<double>();
  }

  Vector solve(const PositiveSystem& system, const Vector& right_side,
               const std::function<bool(double, double)>& is_done) {
    auto solution = conjugate_gradients(system, right_side, is_done, limits_.most_iterations,
                                        communicator_, iterations);
    if (!solution)
      throw RunFailure(
          fmt::format("The electric field did not converge in {} iterations.\n  Raise Solver/Most "
                      "iterations or Electric/Error tolerance.",
                      limits_.most_iterations));
    return std::move(*solution);
  }

  const Space<dim>& space_;
  const Conduction<dim>& conduction_;
  double unit_length_;
  FieldLimits limits_;
  Communicator communicator_;
  CellOperator<dim, float, 1> matrix_;
  std::optional<Multigrid<dim, 1>> geometric_;
  std::optional<AlgebraicMultigrid<dim>> algebraic_;
};

}  // namespace

template <int dim>
FieldSolution solve_field(const Space<dim>& space, const Circuit<dim>& circuit,
                          const Inclusions<dim>& inclusions, double unit_length,
                          const FieldLimits& limits) {
  const Communicator& communicator = space.mesh().communicator();
  const Conduction<dim> conduction(space, circuit, inclusions, unit_length);
  FieldSolver<dim> solver(space, conduction, unit_length, limits);

  Vector empty = Vector::Zero(space.local_count());
  for (long node = space.fixed_start(); node < space.hanging_start(); ++node)
    empty[node] = circuit.is_anode(space.boundary_of(node));
  solver.solve_empty(empty);

  FieldSolution result;
  result.scale = result.empty_power = communicator.sum(empty.dot(conduction.empty_product(empty)));
  result.potential = empty;
  result.errors = conduction.empty_errors(empty);
  if (inclusions.surfaces.size() > 0) {
    const Vector layers = empty.replicate(conduction.layer_count(), 1);
    result.potential = layers + solver.solve_disturbance(empty, result.power_change);

    // The change is a power, so its dual solution is the disturbance itself. At the same current
    // that is local, and the errors far from the bodies cancel.
    const double share = 1 + result.power_change / result.empty_power;
    const Vector local = result.potential - share * layers;
    const Vector own = conduction.disturbance_errors(share * empty, local);
    result.errors = own + 2 * share * own.cwiseProduct(result.errors).cwiseSqrt();
    // Conductors and insulators may cancel in the change, but not in the disturbance. A body like
    // the electrolyte causes neither, and still has its contact.
    result.scale =
        std::max({std::abs(result.power_change), communicator.sum(conduction.outer_power(local)),
                  communicator.sum(conduction.contact_power(local))});
  }
  result.iterations = solver.iterations;
  return result;
}

template FieldSolution solve_field(const Space<2>&, const Circuit<2>&, const Inclusions<2>&, double,
                                   const FieldLimits&);
template FieldSolution solve_field(const Space<3>&, const Circuit<3>&, const Inclusions<3>&, double,
                                   const FieldLimits&);

}  // namespace erythra
