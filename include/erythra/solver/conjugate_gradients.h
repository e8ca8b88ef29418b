#pragma once

#include <functional>
#include <optional>

#include "erythra/base/algebra.h"
#include "erythra/base/communicator.h"

namespace erythra {

/// A symmetric matrix that is positive, or at least not negative, and an approximate inverse.
/// Vectors are zero in the entries that another rank owns.
struct PositiveSystem {
  std::function<Vector(const Vector&)> multiply;
  std::function<Vector(const Vector&)> precondition;
};

/// Solves A x = b from zero. Each iteration raises the energy bᵀx towards its exact value, and
/// `is_done` gets that energy and an estimate of what it lacks. Empty if the iterations run out.
std::optional<Vector> conjugate_gradients(
    const PositiveSystem& system, const Vector& right_side,
    const std::function<bool(double energy, double lack)>& is_done, int most_iterations,
    const Communicator& communicator, long& iteration_count);

}  // namespace erythra
