#pragma once

#include "erythra/output/view.h"

namespace erythra {

/// What the bodies change in the fluid inside them. Nothing here is collective.
template <int dim>
class Interiors {
 public:
  /// The view must hold its bodies, and outlive this object.
  explicit Interiors(const View<dim>& view);

  /// At a place in the mesh's frame: what is to be added to the fluid's pressure, and the viscosity
  /// ratio.
  std::pair<double, double> at(const Point<dim>& position);
  bool is_in_a_membrane(const Point<dim>& position) const;

 private:
  double inner_flow_pressure(int body, const Point<dim>& position);

  const View<dim>& view_;
  SurfaceSet<dim> surfaces_;
  Box<dim> hull_;
  /// By body, once they are needed.
  std::map<int, std::function<double(const Point<dim>&)>> pressures_;
};

}  // namespace erythra
