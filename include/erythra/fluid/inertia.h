#pragma once

#include "erythra/fluid/discretisation.h"
#include "erythra/fluid/materials.h"
#include "erythra/solver/coefficients.h"

namespace erythra {

/// The acceleration in one linear solve: (u - base) / weight + carrier · ∇u. Vectors are local and
/// distributed.
struct Inertia {
  /// Zero in a steady flow, which needs no base.
  double weight = 0;
  Vector base = {};
  /// Whether there is a carrier. A rank without cells cannot tell from its size.
  bool convects = false;
  /// Relative to the mesh. In a cut-out it lacks the base flow.
  Vector carrier = {};
  Point<3> frame_velocity = Point<3>::Zero();

  bool exists() const { return weight > 0 || convects; }
};

/// Collective.
template <int dim>
Coefficients<dim> coefficients_for(const Discretisation<dim>& spaces, const Materials& materials,
                                   const Inertia& inertia);

/// The terms of the operator on open boundaries, between local vectors.
///
/// They take μ (∇u)ᵀ n out of the traction, which would bend a developed flow, and damp the energy
/// that backflow brings in.
template <int dim>
SparseMatrix opening_matrix(const Discretisation<dim>& spaces, const Materials& materials,
                            const Inertia& inertia);

}  // namespace erythra
