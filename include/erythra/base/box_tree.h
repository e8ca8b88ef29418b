#pragma once

#include "erythra/base/algebra.h"

#include <memory>

namespace erythra {

/// An R-tree of numbered boxes.
template <int dim>
class BoxTree {
 public:
  explicit BoxTree(const std::vector<Box<dim>>& boxes);

  bool touches(const Box<dim>& region) const;
  /// In ascending order.
  std::vector<int> touching(const Box<dim>& region) const;
  /// The same in the tree's own order, which is faster where there are many.
  std::vector<int> touching_unsorted(const Box<dim>& region) const;
  /// There must be a box.
  int nearest(const Point<dim>& point) const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace erythra
