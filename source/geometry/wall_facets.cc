#include "erythra/geometry/wall_facets.h"

#include "erythra/base/simplex.h"

namespace erythra {

namespace {

template <int dim>
std::vector<Box<dim>> boxes_of(const std::vector<WallFacet<dim>>& facets) {
  std::vector<Box<dim>> boxes;
  boxes.reserve(facets.size());
  for (const WallFacet<dim>& facet : facets)
    boxes.emplace_back(facet.corners.rowwise().minCoeff(), facet.corners.rowwise().maxCoeff());
  return boxes;
}

}  // namespace

template <int dim>
Point<dim> WallFacet<dim>::area_vector() const {
  return erythra::area_vector<dim>(edges_of(corners)) / (dim - 1);
}

template <int dim>
std::vector<WallFacet<dim>> facets_of(const Tiling<dim>& tiling, const BoundaryFace& face,
                                      int pieces) {
  const auto reference = ReferenceCell<dim>::with_corners(tiling.cells[face.cell].size());
  const auto tree = static_cast<std::uint32_t>(face.cell);
  const auto place = [&](int i, int j) {
    return reference.on_face(face.face, Point<2>(i, j).head<dim - 1>() / pieces);
  };

  std::vector<WallFacet<dim>> facets;
  const auto add = [&](const std::array<Point<dim>, 3>& places) {
    Tensor<dim> corners;
    for (int corner = 0; corner < dim; ++corner)
      corners.col(corner) = places[corner];
    if (area_vector<dim>(edges_of(corners)).dot(reference.face_normal(face.face)) > 0)
      corners.col(0).swap(corners.col(1));
    for (auto corner : corners.colwise())
      corner = tiling.position({tree, corner});
    facets.push_back({corners, face.boundary});
  };
  for (int i = 0; i < pieces; ++i)
    for (int j = 0; j < (dim == 2 ? 1 : reference.is_simplex ? pieces - i : pieces); ++j) {
      add({place(i, j), place(i + 1, j), place(i, j + 1)});
      if (dim == 3 && (!reference.is_simplex || i + j + 1 < pieces))
        add({place(i + 1, j), place(i + 1, j + 1), place(i, j + 1)});
    }
  return facets;
}

template <int dim>
WallFacets<dim>::WallFacets(std::vector<WallFacet<dim>> facets)
    : facets_(std::move(facets)), tree_(boxes_of(facets_)) {}

template <int dim>
typename WallFacets<dim>::Foot WallFacets<dim>::foot_on(int facet, const Point<dim>& point) const {
  const Tensor<dim> corners = facets_[facet].corners.colwise() - point;
  const Point<dim> weights = closest_weights(corners);
  const Point<dim> away = -corners * weights;
  const Point<dim> normal = facets_[facet].area_vector().normalized();
  const double distance = std::copysign(away.norm(), away.dot(normal));
  const bool touches = away.norm() < 1e-9 * corners.norm();
  return {facet, weights, {distance, touches ? normal : away / distance, facets_[facet].boundary}};
}

template <int dim>
typename WallFacets<dim>::Foot WallFacets<dim>::closest(const Point<dim>& point) const {
  // Of the facets that share the closest point, the one that faces the point best knows its side.
  const auto rank = [&](const Foot& foot) {
    return std::abs(foot.wall.distance) *
           (1 - 1e-6 * foot.wall.normal.dot(facets_[foot.facet].area_vector().normalized()));
  };
  Foot best = foot_on(tree_.nearest(point), point);
  for (const int facet :
       tree_.touching(widened(Box<dim>(point), 1.001 * std::abs(best.wall.distance))))
    if (const Foot foot = foot_on(facet, point); rank(foot) < rank(best))
      best = foot;
  return best;
}

template <int dim>
std::vector<WallDistance<dim>> WallFacets<dim>::near(const Point<dim>& point, double reach) const {
  // From the middle of a tube every facet is about as close, so a far point is spared the search.
  if (reach > 0 && !tree_.touches(widened(Box<dim>(point), reach)))
    if (const Foot foot = foot_on(tree_.nearest(point), point);
        foot.wall.distance > 0 &&
        foot.wall.normal.dot(facets_[foot.facet].area_vector().normalized()) > 0.5)
      return {};
  std::vector<WallDistance<dim>> walls{closest(point).wall};
  if (walls[0].distance >= reach)
    return {};

  // Another wall counts if the point lies over it, and it faces another way.
  std::vector<WallDistance<dim>> others;
  for (const int facet :
       tree_.touching(widened(Box<dim>(point), std::clamp(3 * walls[0].distance, 0.0, reach))))
    if (const Foot foot = foot_on(facet, point);
        foot.wall.distance > 0 && foot.wall.distance < reach &&
        foot.wall.normal.dot(facets_[facet].area_vector().normalized()) > 0.97)
      others.push_back(foot.wall);
  std::sort(others.begin(), others.end(),
            [](const auto& a, const auto& b) { return a.distance < b.distance; });
  for (const WallDistance<dim>& other : others)
    if (std::all_of(walls.begin(), walls.end(),
                    [&](const auto& wall) { return wall.normal.dot(other.normal) < 0.7; }))
      walls.push_back(other);
  return walls;
}

template struct WallFacet<2>;
template struct WallFacet<3>;
template class WallFacets<2>;
template class WallFacets<3>;
template std::vector<WallFacet<2>> facets_of(const Tiling<2>&, const BoundaryFace&, int);
template std::vector<WallFacet<3>> facets_of(const Tiling<3>&, const BoundaryFace&, int);

}  // namespace erythra
