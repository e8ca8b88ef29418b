#pragma once

#include "erythra/solver/algebraic_multigrid.h"
#include "erythra/solver/coefficients.h"

namespace erythra {

/// A solver on the coarse mesh. Every rank repeats a direct solve if that mesh is small. Otherwise
/// they share a cycle of algebraic multigrid, so that no rank's work grows with the whole.
template <int dim>
class CoarseSolver {
 public:
  /// `space` is linear, holds the roots of this rank's cells, and must outlive this object.
  CoarseSolver(const Space<dim>& space, int components, double unit_length);
  CoarseSolver(const CoarseSolver&) = delete;
  CoarseSolver& operator=(const CoarseSolver&) = delete;

  bool is_repeated() const { return whole_.has_value(); }
  /// The roots of all ranks if the solve is repeated, and otherwise this rank's.
  const Mesh<dim>& whole_mesh() const { return (whole_ ? *whole_ : own_).mesh(); }

  /// Takes the coefficients on that mesh. Without fixed nodes, constants may be in the operator's
  /// null space.
  void factorise(const Coefficients<dim>& coefficients);

  /// Reads and writes owned entries.
  void solve(const FloatVector& right_side, FloatVector& solution) const;

 private:
  SparseMatrix assemble(const std::function<Eigen::MatrixXd(std::size_t)>& cell_matrix) const;

  const Space<dim>& own_;
  std::optional<Space<dim>> whole_;
  int components_;
  double unit_length_;
  /// For each owned node, its number in the whole space.
  std::vector<Eigen::Index> whole_nodes_;
  std::optional<AlgebraicMultigrid<dim>> multigrid_;
  std::function<Vector(const Vector&)> inverse_;
};

}  // namespace erythra
