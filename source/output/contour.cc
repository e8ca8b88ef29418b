#include "erythra/output/contour.h"

#include <boost/geometry/algorithms/convex_hull.hpp>
#include <boost/geometry/geometries/multi_point.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/ring.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace erythra {

namespace {

/// The vertices within the slab, and the points at which edges leave it.
template <int dim>
std::vector<Point<2>> in_focus(const Facets<dim>& facets, double depth) {
  std::vector<Point<2>> points;
  for (const auto& vertex : facets.vertices().colwise())
    if (dim == 2 || std::abs(vertex[dim - 1]) <= depth / 2)
      points.emplace_back(vertex.template head<2>());
  if (dim == 2 || std::isinf(depth))
    return points;
  for (const std::array<int, dim>& facet : facets.basis().tessellation().facets)
    for (int corner = 0; corner < dim; ++corner) {
      const Point<dim> from = facets.vertices().col(facet[corner]);
      const Point<dim> to = facets.vertices().col(facet[(corner + 1) % dim]);
      for (const double level : {-depth / 2, depth / 2})
        if (from[dim - 1] < level && level < to[dim - 1])
          points.emplace_back((from + (to - from) * (level - from[dim - 1]) / (to - from)[dim - 1])
                                  .template head<2>());
    }
  return points;
}

/// Counter-clockwise, with the first point repeated at the end.
std::vector<Point<2>> hull_of(const std::vector<Point<2>>& points, const Point<2>& origin,
                              double size) {
  namespace geometry = boost::geometry;
  using Corner = geometry::model::d2::point_xy<double>;
  // Boost's tolerances are for lengths of order one.
  geometry::model::multi_point<Corner> scaled;
  for (const Point<2>& point : points)
    scaled.emplace_back((point - origin)[0] / size, (point - origin)[1] / size);
  geometry::model::ring<Corner, false> ring;
  geometry::convex_hull(scaled, ring);
  std::vector<Point<2>> hull;
  for (const Corner& corner : ring)
    hull.emplace_back(size * corner.x(), size * corner.y());
  return hull;
}

}  // namespace

template <int dim>
void add_contour(Measures& measures, const Facets<dim>& facets, const Tensor<dim>& covariance,
                 double depth) {
  const auto extent = [&](const Point<dim>& direction) {
    const Vector heights = facets.vertices().transpose() * direction;
    return heights.maxCoeff() - heights.minCoeff();
  };
  const double along = extent(Point<dim>::UnitX());
  const double across = extent(Point<dim>::UnitY());
  const bool is_revolved = facets.basis().is_revolved();
  const double second =
      is_revolved
          ? across
          : extent(
                Eigen::SelfAdjointEigenSolver<Tensor<dim>>(covariance).eigenvectors().col(dim - 2));
  measures.add("extent_y", across);
  measures.add("extent_z", dim == 3 ? extent(Point<dim>::Unit(dim - 1)) : is_revolved ? across : 0);
  measures.add("extent_deformation", (along - across) / (along + across));
  measures.add("shear_deformation", (along - second) / (along + second));

  const Point<2> origin = facets.vertices().col(0).template head<2>();
  const std::vector<Point<2>> hull = hull_of(in_focus(facets, depth), origin, along);
  double area = 0;
  double perimeter = 0;
  double moment = 0;
  Box<2> bounds;
  for (std::size_t index = 1; index < hull.size(); ++index) {
    const Point<2>& from = hull[index - 1];
    const Point<2>& to = hull[index];
    const double triangle = (from[0] * to[1] - from[1] * to[0]) / 2;
    area += triangle;
    moment += triangle * (from[1] + to[1]) / 3;
    perimeter += (to - from).norm();
    bounds.extend(to);
  }
  const bool is_seen = area > 1e-12 * along * across;
  measures.add("contour_area", is_seen ? area : 0);
  measures.add("contour_deformation", is_seen ? 1 - 2 * std::sqrt(pi * area) / perimeter : 0);
  measures.add("contour_aspect", is_seen ? bounds.sizes()[0] / bounds.sizes()[1] : 0);
  measures.add("contour_y", is_seen ? origin[1] + moment / area : 0);
  measures.add("contour_middle_y", is_seen ? origin[1] + bounds.center()[1] : 0);
}

template void add_contour(Measures&, const Facets<2>&, const Tensor<2>&, double);
template void add_contour(Measures&, const Facets<3>&, const Tensor<3>&, double);

}  // namespace erythra
