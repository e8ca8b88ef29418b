#pragma once

#include <vector>

#include "erythra/base/box_tree.h"
#include "erythra/geometry/coarse_mesh.h"

namespace erythra {

/// Finds points in a list of curved cells.
template <int dim>
class CellLocator {
 public:
  /// There must be a cell.
  CellLocator(std::vector<CurvedCell<dim>> cells, const Point<dim>& periods);

  const CurvedCell<dim>& operator[](std::size_t cell) const { return cells_[cell]; }
  /// The longest side at its centre.
  double size(std::size_t cell) const { return guesses_[cell].size; }
  /// Wraps around periodic directions, and clamps to the walls.
  TreePoint<dim> locate(const Point<dim>& position) const;

 private:
  /// The affine map at a cell's centre.
  struct Guess {
    Point<dim> centre;
    Tensor<dim> inverse;
    double size;
  };

  Point<dim> inverse(int cell, const Point<dim>& target) const;

  std::vector<CurvedCell<dim>> cells_;
  Point<dim> periods_;
  Box<dim> bounds_;
  std::vector<Guess> guesses_;
  BoxTree<dim> tree_;
};

}  // namespace erythra
