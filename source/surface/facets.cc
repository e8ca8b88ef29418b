#include "erythra/surface/facets.h"

#include "erythra/surface/surface_point.h"

namespace erythra {

namespace {

template <int dim>
std::vector<Box<dim>> point_boxes(const Points<dim>& points) {
  std::vector<Box<dim>> boxes;
  boxes.reserve(points.cols());
  for (Eigen::Index index = 0; index < points.cols(); ++index)
    boxes.emplace_back(points.col(index));
  return boxes;
}

bool share_a_control(const Patch& a, const Patch& b) {
  return std::find_first_of(a.controls.begin(), a.controls.end(), b.controls.begin(),
                            b.controls.end()) != a.controls.end();
}

}  // namespace

template <int dim>
Facets<dim>::Facets(const Surface<dim>& surface)
    : basis_(surface.basis),
      vertices_(surface.controls * basis_->tessellation().values.transpose()),
      normals_(Points<dim>::Zero(dim, vertices_.cols())),
      areas_(Vector::Zero(vertices_.cols())),
      bounds_(vertices_.rowwise().minCoeff(), vertices_.rowwise().maxCoeff()),
      tree_(point_boxes(vertices_)) {
  for (const std::array<int, dim>& facet : basis_->tessellation().facets) {
    const auto edges = edges_of<dim>(vertices_(Eigen::all, facet));
    const Point<dim> area = area_vector<dim>(edges) / (dim - 1);
    longest_edge_ = std::max(longest_edge_, edges.colwise().norm().maxCoeff());
    for (const int vertex : facet) {
      normals_.col(vertex) += area;
      areas_[vertex] += area.norm() / dim;
    }
  }
  normals_.colwise().normalize();
  if (basis_->is_revolved())
    areas_.array() *= pi * vertices_.row(1).transpose().array().abs().max(areas_.array() / 4);
  // A polygon's knots are evenly spaced in its list, and a triangle mesh has them first.
  const auto knots =
      Eigen::seqN(0, basis_->size(), dim == 2 ? vertices_.cols() / basis_->size() : 1);
  landmarks_.resize(basis_->size(), 2 * dim);
  landmarks_ << vertices_.transpose()(knots, Eigen::all), normals_.transpose()(knots, Eigen::all);
}

template <int dim>
Foot<dim> Facets<dim>::closest_around(int vertex, const Point<dim>& point) const {
  const Tessellation<dim>& tessellation = basis_->tessellation();
  Foot<dim> foot{};
  foot.distance = std::numeric_limits<double>::infinity();
  for (const int index : tessellation.facets_around[vertex]) {
    const std::array<int, dim>& facet = tessellation.facets[index];
    const Tensor<dim> corners = vertices_(Eigen::all, facet).colwise() - point;
    const Point<dim> weights = closest_weights(corners);
    if (const double distance = (corners * weights).norm(); distance < foot.distance)
      foot = {index, facet, weights, point + corners * weights, foot.normal, distance};
  }
  foot.normal = (Tensor<dim>(normals_(Eigen::all, foot.vertices)) * foot.weights).normalized();
  // The smooth surface bulges from the facet by half the mean height of its corners' tangent
  // planes.
  double bulge = 0;
  for (int corner = 0; corner < dim; ++corner)
    bulge += foot.weights[corner] / 2 *
             normals_.col(foot.vertices[corner])
                 .dot(vertices_.col(foot.vertices[corner]) - foot.position);
  foot.distance = std::copysign(foot.distance, (point - foot.position).dot(foot.normal)) - bulge;
  return foot;
}

template <int dim>
Foot<dim> Facets<dim>::closest(const Point<dim>& point) const {
  return closest_around(tree_.nearest(point), point);
}

template <int dim>
std::optional<Foot<dim>> Facets<dim>::closest_fold(int vertex, double reach) const {
  const Point<dim> point = vertices_.col(vertex);
  const auto patch_of = [&](int index) -> const Patch& {
    return basis_->patches()[basis_->tessellation().patches[index]];
  };
  // Most vertices have no fold anywhere near, which a look at a few others shows faster than the
  // tree.
  const auto offsets = landmarks_.template leftCols<dim>().array();
  const auto normals = landmarks_.template rightCols<dim>().array();
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(landmarks_.rows());
  Eigen::ArrayXd cosines = squares;
  for (int axis = 0; axis < dim; ++axis) {
    squares += (offsets.col(axis) - point[axis]).square();
    cosines += normals.col(axis) * normals_(axis, vertex);
  }
  if ((squares - std::pow(reach + 3 * longest_edge_, 2)).max(cosines + 0.2).minCoeff() > 0)
    return std::nullopt;

  int nearest = -1;
  double least = reach + longest_edge_;
  for (const int other : tree_.touching_unsorted(widened(Box<dim>(point), least))) {
    if (normals_.col(other).dot(normals_.col(vertex)) > -0.5)
      continue;
    const double distance = (vertices_.col(other) - point).norm();
    if (distance < least && !share_a_control(patch_of(vertex), patch_of(other))) {
      nearest = other;
      least = distance;
    }
  }
  if (nearest < 0)
    return std::nullopt;
  const Foot<dim> foot = closest_around(nearest, point);
  return std::abs(foot.distance) < reach ? std::optional(foot) : std::nullopt;
}

template class Facets<2>;
template class Facets<3>;

}  // namespace erythra
