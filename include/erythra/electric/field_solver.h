#pragma once

#include "erythra/electric/conduction.h"
#include "erythra/solver/stokes_backend.h"

namespace erythra {

struct FieldLimits {
  SolverMethod method;
  /// The relative error of the field without bodies, and that of the power that they add.
  double empty_tolerance;
  double power_tolerance;
  int most_iterations;
};

/// The potential for a unit voltage on one mesh. Powers are in the units of Conduction.
struct FieldSolution {
  /// A distributed local vector for each layer.
  Vector potential;
  double empty_power = 0;
  double power_change = 0;
  /// Estimates for each cell, of the error in the change; without bodies, of that in the power.
  Vector errors;
  /// What those errors are to be compared with.
  double scale = 0;
  long iterations = 0;
};

/// Solves without the bodies, and then for their disturbance on the same mesh, so that the change
/// keeps its digits however small it is. Collective. Throws RunFailure.
template <int dim>
FieldSolution solve_field(const Space<dim>& space, const Circuit<dim>& circuit,
                          const Inclusions<dim>& inclusions, double unit_length,
                          const FieldLimits& limits);

}  // namespace erythra
