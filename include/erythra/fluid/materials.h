#pragma once

#include "erythra/fluid/discretisation.h"
#include "erythra/surface/surface_set.h"

#include <vector>

namespace erythra {

/// What changes from the outside of a surface to its inside, relative to the outer fluid.
struct Jump {
  /// 1/μ
  double fluidity;
  /// The density as inertia sees it, and as gravity does.
  double density;
  double weight;
  /// Whether the inside is no longer the outer fluid.
  bool encloses_other_fluid = false;
};

/// At each quadrature point of each cell, relative to the outer fluid.
struct Materials {
  Vector viscosity;
  Vector density;
  /// The excess density on which gravity acts. Empty if there is none.
  Vector weight = {};

  /// In a cut-out: the base flow as a distributed local vector, and the walls' friction in the
  /// units of a mass coefficient. The flags are the same on all ranks.
  bool has_background = false;
  bool has_friction = false;
  Vector background = {};
  Vector friction = {};
  /// Empty unless the outer fluid thins: its share of 1/μ.
  Vector outer_share = {};
};

/// A point of a cut cell gets the harmonic mean of the viscosity over its own part of the cell, and
/// the plain mean of the density.
template <int dim>
Materials materials_on(const Discretisation<dim>& spaces, const SurfaceSet<dim>& surfaces,
                       const std::vector<Jump>& jumps);

}  // namespace erythra
