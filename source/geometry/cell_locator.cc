#include "erythra/geometry/cell_locator.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace erythra {

namespace {

template <int dim>
Box<dim> corner_box(const CurvedCell<dim>& cell) {
  return {cell.corners.rowwise().minCoeff(), cell.corners.rowwise().maxCoeff()};
}

template <int dim>
std::vector<Box<dim>> boxes_of(const std::vector<CurvedCell<dim>>& cells) {
  std::vector<Box<dim>> boxes;
  boxes.reserve(cells.size());
  for (const CurvedCell<dim>& cell : cells)
    boxes.push_back(widened(corner_box(cell), 1.5 * longest(cell.bulges)));
  return boxes;
}

}  // namespace

template <int dim>
CellLocator<dim>::CellLocator(std::vector<CurvedCell<dim>> cells, const Point<dim>& periods)
    : cells_(std::move(cells)), periods_(periods), tree_(boxes_of(cells_)) {
  for (const CurvedCell<dim>& cell : cells_) {
    const Point<dim> centre = cell.reference().centre();
    const Tensor<dim> sides = cell.jacobian(centre);
    guesses_.push_back({cell.position(centre), sides.inverse(), longest<dim>(sides)});
    bounds_.extend(corner_box(cell));
  }
}

template <int dim>
TreePoint<dim> CellLocator<dim>::locate(const Point<dim>& position) const {
  Point<dim> target = position;
  for (int axis = 0; axis < dim; ++axis)
    if (const double period = periods_[axis]; period > 0)
      target[axis] -= period * std::floor((target[axis] - bounds_.min()[axis]) / period);

  std::vector<std::pair<double, int>> candidates;
  for (const int cell : tree_.touching(Box<dim>(target)))
    candidates.emplace_back((guesses_[cell].inverse * (target - guesses_[cell].centre))
                                .template lpNorm<Eigen::Infinity>(),
                            cell);
  if (candidates.empty())
    candidates.emplace_back(0, tree_.nearest(target));
  std::sort(candidates.begin(), candidates.end());

  TreePoint<dim> best{};
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [guessed, cell] : candidates) {
    const Point<dim> at = cells_[cell].reference().clamped(inverse(cell, target));
    if (const double miss = (cells_[cell].position(at) - target).norm(); miss < least) {
      least = miss;
      best = {static_cast<std::uint32_t>(cell), at};
    }
    if (least < 1e-9 * guesses_[cell].size)
      break;
  }
  return best;
}

/// By Newton's method, which is kept where the map cannot fold.
template <int dim>
Point<dim> CellLocator<dim>::inverse(int cell, const Point<dim>& target) const {
  const CurvedCell<dim>& map = cells_[cell];
  Point<dim> at =
      map.reference().centre() + guesses_[cell].inverse * (target - guesses_[cell].centre);
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Point<dim> inside = map.reference().clamped(at);
    const Point<dim> miss = map.position(inside) - target;
    if (miss.norm() < 1e-12 * guesses_[cell].size)
      break;
    at = inside - map.jacobian(inside).inverse() * miss;
    if ((map.reference().clamped(at) - inside).norm() < 1e-3 * (at - inside).norm())
      break;
  }
  return at;
}

template class CellLocator<2>;
template class CellLocator<3>;

}  // namespace erythra
