#define BOOST_ALLOW_DEPRECATED_HEADERS

#include "erythra/base/box_tree.h"

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace erythra {

namespace {

namespace geometry = boost::geometry;

template <int dim>
using TreePosition = geometry::model::point<double, dim, geometry::cs::cartesian>;

template <int dim>
using TreeBox = geometry::model::box<TreePosition<dim>>;

template <int dim>
using Leaf = std::pair<TreeBox<dim>, int>;

template <int dim>
TreePosition<dim> converted(const Point<dim>& point) {
  if constexpr (dim == 2)
    return {point[0], point[1]};
  else
    return {point[0], point[1], point[2]};
}

template <int dim>
TreeBox<dim> converted(const Box<dim>& box) {
  return {converted<dim>(box.min()), converted<dim>(box.max())};
}

}  // namespace

template <int dim>
struct BoxTree<dim>::Tree {
  geometry::index::rtree<Leaf<dim>, geometry::index::linear<16>> leaves;
};

template <int dim>
BoxTree<dim>::BoxTree(const std::vector<Box<dim>>& boxes) {
  std::vector<Leaf<dim>> leaves;
  leaves.reserve(boxes.size());
  for (const Box<dim>& box : boxes)
    leaves.emplace_back(converted<dim>(box), leaves.size());
  tree_ = std::make_shared<Tree>(Tree{{leaves.begin(), leaves.end()}});
}

template <int dim>
bool BoxTree<dim>::touches(const Box<dim>& region) const {
  return tree_->leaves.qbegin(geometry::index::intersects(converted<dim>(region))) !=
         tree_->leaves.qend();
}

template <int dim>
std::vector<int> BoxTree<dim>::touching_unsorted(const Box<dim>& region) const {
  std::vector<int> numbers;
  tree_->leaves.query(geometry::index::intersects(converted<dim>(region)),
                      boost::make_function_output_iterator(
                          [&](const Leaf<dim>& leaf) { numbers.push_back(leaf.second); }));
  return numbers;
}

template <int dim>
std::vector<int> BoxTree<dim>::touching(const Box<dim>& region) const {
  std::vector<int> numbers = touching_unsorted(region);
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

template <int dim>
int BoxTree<dim>::nearest(const Point<dim>& point) const {
  Leaf<dim> leaf;
  tree_->leaves.query(geometry::index::nearest(converted<dim>(point), 1), &leaf);
  return leaf.second;
}

template class BoxTree<2>;
template class BoxTree<3>;

}  // namespace erythra
