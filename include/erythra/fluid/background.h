#pragma once

#include "erythra/fluid/inertia.h"

namespace erythra {

/// Gives the materials of a cut-out the base flow at its nodes, and the friction of the walls that
/// reach into it. The mesh's origin is at `frame`. Collective.
template <int dim>
void add_background(const Discretisation<dim>& spaces, const Point<dim>& frame,
                    const Inertia& inertia, Materials& materials);

/// The base flow U satisfies the equations of the outer fluid. This is what it leaves over in the
/// presence of the bodies and their disturbance u, as a local vector that is not collected:
///
///     ∇·2(μ - μ₀) ε(U) - (ρ u + (ρ - ρ₀) U)·∇U
template <int dim>
Vector background_load(const Discretisation<dim>& spaces, const Materials& materials,
                       const Inertia& inertia);

}  // namespace erythra
