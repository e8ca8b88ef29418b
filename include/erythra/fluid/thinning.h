#pragma once

#include "erythra/input/section.h"
#include "erythra/mesh/cell_map.h"

namespace erythra {

/// The viscosity of an outer fluid that thins with shear, by the law of Carreau and Yasuda. A power
/// law is the same with a plateau only at rates that hardly occur.
class Thinning {
 public:
  static void declare(Schema& fluid_schema);
  /// Empty for a Newtonian fluid. `rate_for` gives the case's shear rate in a Newtonian fluid of
  /// some viscosity. Throws InputError.
  static std::optional<Thinning> read(const Section& fluid,
                                      const std::function<double(double)>& rate_for);

  double viscosity(double rate) const;
  /// At the case's own shear rate. The equations are scaled with it.
  double typical_viscosity() const { return viscosity(typical_rate_); }
  /// The stress at the wall of a plane channel or a tube, whose centreline speed is this rate times
  /// half its width.
  double wall_stress(double speed_over_half_width) const;

  /// The viscosity over the typical one: at a point of a distributed local velocity, and at each
  /// quadrature point of each cell.
  template <int dim>
  double factor(const Space<dim>& space, const Vector& velocity, const CellPoint<dim>& point) const;
  template <int dim>
  Vector factors(const Space<dim>& space, const Vector& velocity) const;

 private:
  Thinning() = default;

  double at_rest_ = 0;
  double limit_ = 0;
  double time_ = 0;
  double index_ = 1;
  double exponent_ = 2;
  double typical_rate_ = 0;
};

}  // namespace erythra
