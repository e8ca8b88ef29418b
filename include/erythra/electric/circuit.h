#pragma once

#include <optional>
#include <vector>

#include "erythra/geometry/domain.h"
#include "erythra/input/expression.h"
#include "erythra/input/section.h"
#include "erythra/mesh/space.h"

namespace erythra {

/// The electrolyte and the two electrodes in it.
template <int dim>
class Circuit {
 public:
  static void declare(Schema& schema);

  /// The domain has no seam in x, and must outlive this object. Throws InputError.
  Circuit(const Section& section, const Domain<dim>& domain);

  const Domain<dim>& domain() const { return domain_; }
  /// It is multiplied by the factor.
  double conductivity() const { return conductivity_; }
  /// Throws a RunFailure unless it is positive.
  double factor(const Point<dim>& position) const;
  bool is_uniform() const { return !factor_; }
  bool varies_along(int axis) const { return factor_ && factor_->varies_along(axis); }

  /// The electrodes fix the potential, and all else insulates.
  const Holds& holds() const { return holds_; }
  bool is_anode(int boundary) const { return holds_[boundary] == Hold::given; }
  /// From the anode to the cathode, if there is this resistance between them.
  double voltage(double resistance) const { return holds_current_ ? drive_ * resistance : drive_; }
  double cathode_potential() const { return cathode_potential_; }

 private:
  void read_electrode(const Section& section, const char* key, const char* end, const char* side,
                      Hold hold);
  void check(const Section& section) const;

  const Domain<dim>& domain_;
  double conductivity_;
  std::optional<Field<dim>> factor_;
  Holds holds_;
  bool holds_current_;
  double drive_;
  double cathode_potential_;
};

/// The conductivity of a body over the electrolyte's is at most this, which is a perfect conductor
/// to 0.03 %.
inline constexpr double greatest_conductivity_ratio = 1e4;

}  // namespace erythra
