#pragma once

#include <memory>

#include "erythra/electric/conduction.h"
#include "erythra/electric/pulse.h"

namespace erythra {

/// The electric field at one time. In 2D, currents and conductances are per unit depth.
template <int dim>
struct FieldState {
  /// The potential, and then the field, on the side of every surface on which the point lies.
  Point<1 + dim> at(const CellMap<dim>& map, const CellPoint<dim>& place) const;
  /// In S/m.
  double conductivity_at(const Point<dim>& position) const;

  const Circuit<dim>* circuit;
  /// Up to the newest solve.
  const Pulse* pulse;
  std::shared_ptr<const Inclusions<dim>> inclusions;
  std::shared_ptr<const Space<dim>> space = nullptr;
  /// A distributed local vector for each layer: one on the anode, and zero on the cathode.
  Vector potential = {};
  double time = 0;
  /// Where the mesh's origin is in the laboratory.
  Point<dim> frame = Point<dim>::Zero();
  double voltage = 0;
  double resistance = 0;
  double resistance_change = 0;
  /// Estimated: of the change, or without bodies of the resistance.
  double error = 0;
  /// Whether the mesh was not allowed to meet the tolerance.
  bool is_unresolved = false;
  long unknown_count = 0;
  long iterations = 0;
};

}  // namespace erythra
