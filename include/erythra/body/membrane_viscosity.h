#pragma once

#include "erythra/body/body.h"

namespace erythra {

/// The stress (μd − μs) (∇ₛ·u) P + 2 μs Dₛ of Boussinesq and Scriven.
struct SurfaceViscosity {
  static void declare(Schema& schema);
  /// Leaves unread what has no effect on a membrane that cannot dilate, or on a plane curve.
  static SurfaceViscosity read(const Section& section, bool can_dilate, bool is_planar);

  bool exists() const { return shear > 0 || dilatational > 0; }

  double shear = 0;
  double dilatational = 0;
};

/// That stress during one implicit step, as an energy in the surface's metric.
///
/// Dₛ is half the rate of the metric, by the step's own difference formula. So a turn by any angle
/// leaves no stress, and a very viscous membrane keeps its shape as a rigid one does.
struct ViscousStep {
  /// The energy per reference area is (metric − base)ᵀ modulus (metric − base) / 2. A plane curve
  /// uses only the first entry.
  struct Term {
    Point<3> base;
    Tensor<3> modulus;
  };

  /// For each quadrature point.
  std::vector<Term> terms;
};

template <int dim>
std::shared_ptr<const ViscousStep> viscous_step(const SurfaceViscosity& viscosity,
                                                const BodyState<dim>& predicted,
                                                const Past<dim>& past);

/// Takes a velocity of the control points to the force that resists it.
template <int dim>
SparseMatrix viscous_resistance(const SurfaceViscosity& viscosity, const BodyState<dim>& state);

/// The mean of the two principal viscous tensions, as a value per control point.
template <int dim>
Vector viscous_tension(const SurfaceViscosity& viscosity, const BodyState<dim>& state);

}  // namespace erythra
