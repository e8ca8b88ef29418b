#pragma once

#include "erythra/body/body.h"

namespace erythra {

/// A spring on each edge between the control points of a surface: a finitely extensible attraction
/// and a repulsion of the second power, as in J. Lyu, thesis, Marseille (2019), section 5.2.
class SpringNetwork {
 public:
  /// A regular network has this shear modulus. A spring locks at `limit` times its length in the
  /// reference.
  SpringNetwork(double shear_modulus, double limit);

  double energy(const BodyState<3>& state) const;
  /// To the gradient and, on request, the stiffness.
  void add_to(Mechanics& mechanics, const BodyState<3>& state, bool with_tangent) const;
  /// The mean in-plane tension, as a value per control point.
  Vector tension(const BodyState<3>& state) const;

 private:
  struct Spring {
    Eigen::Index from;
    Eigen::Index to;
    Point<3> edge;
    /// The last two are derivatives by the length.
    double energy;
    double force;
    double stiffness;
  };

  std::vector<Spring> springs(const BodyState<3>& state) const;

  double limit_;
  double constant_;
};

}  // namespace erythra
