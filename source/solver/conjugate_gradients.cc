#include "erythra/solver/conjugate_gradients.h"

#include <vector>

namespace erythra {

std::optional<Vector> conjugate_gradients(
    const PositiveSystem& system, const Vector& right_side,
    const std::function<bool(double energy, double lack)>& is_done, int most_iterations,
    const Communicator& communicator, long& iteration_count) {
  Vector solution = Vector::Zero(right_side.size());
  Vector residual = right_side;
  Vector direction = solution;
  Vector product = solution;
  double curvature = 1;
  std::vector<double> energies{0};
  for (int iteration = 1; iteration <= most_iterations; ++iteration, ++iteration_count) {
    // This form of the new direction tolerates a preconditioner in single precision.
    const Vector correction = system.precondition(residual);
    direction = correction - communicator.sum(correction.dot(product)) / curvature * direction;
    product = system.multiply(direction);
    Point<2> sums(direction.dot(residual), direction.dot(product));
    communicator.sum(sums.data(), 2);
    curvature = sums[1];
    if (curvature <= 0)
      return solution;
    solution += sums[0] / curvature * direction;
    residual -= sums[0] / curvature * product;

    // The gain since an earlier iteration is what that one lacked, at least (Hestenes and Stiefel).
    energies.push_back(sums[0] * sums[0] / curvature);
    const int delay = std::min(iteration, 2 + iteration / 5);
    const Eigen::Map<const Vector> gains(energies.data(), iteration + 1);
    if (is_done(gains.sum(), gains.tail(delay).sum()))
      return solution;
  }
  return std::nullopt;
}

}  // namespace erythra
