#pragma once

#include <Eigen/Cholesky>
#include "erythra/body/body.h"

namespace erythra {

/// The Stokes flow of unit viscosity inside a membrane, and around what floats in it, given the
/// velocity of those surfaces. It is a sum of point forces outside that region, chosen to make the
/// error of the dissipation least.
template <int dim>
class InnerFlow {
 public:
  /// The membrane comes first. Vectors hold the control points of one surface after another.
  /// `sheet_drag` models the load of the waves that are too short for the point forces, and may be
  /// empty.
  explicit InnerFlow(const std::vector<Surface<dim>>& surfaces,
                     const SparseMatrix& sheet_drag = {});

  /// The force on the inner fluid, tested with each shape. It is symmetric in the velocity, is zero
  /// for a rigid motion, and leaves out the mean normal force on each surface.
  Vector load(const Vector& velocity) const;
  /// The pressure that goes with that load, by position.
  std::function<double(const Point<dim>&)> pressure(const Vector& velocity) const;

 private:
  Vector without_rigid_motion(const Vector& values) const {
    return values - rigid_motions_ * (rigid_motions_.transpose() * values);
  }

  Points<dim> sources_;
  /// These two have a column for each source and direction: its load, and its velocity.
  Eigen::MatrixXd loads_;
  Eigen::MatrixXd velocities_;
  /// Each column's mean normal force on the membrane.
  Vector mean_normal_forces_;
  Eigen::LLT<Eigen::MatrixXd> dissipation_;
  /// Orthonormal.
  Eigen::MatrixXd rigid_motions_;
  SparseMatrix sheet_drag_;
};

}  // namespace erythra
