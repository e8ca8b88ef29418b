#include "erythra/mesh/cut_cell.h"

#include <algorithm>
#include <cmath>

#include "erythra/base/gauss.h"

namespace erythra {

namespace {

/// The distance from one surface at a cell's nodes.
template <int dim>
struct Level {
  int surface;
  ShapeValues<dim> distances;
};

/// a + b t + c t²
struct Parabola {
  Parabola(double start, double middle, double end)
      : a(start), b(4 * middle - 3 * start - end), c(2 * (start + end) - 4 * middle) {}

  double operator()(double t) const { return a + t * (b + t * c); }

  /// Either may be infinite or not a number.
  std::array<double, 2> roots() const {
    const double half = -(b + std::copysign(std::sqrt(b * b - 4 * a * c), b)) / 2;
    return {a / half, half / c};
  }

  double a;
  double b;
  double c;
};

template <int dim>
void add_line(const std::vector<Level<dim>>& levels, int axis, Point<dim> at, double weight,
              CutCell<dim>& cut) {
  static const std::vector<GaussPoint> along = gauss_rule(3);
  std::array<ShapeValues<dim>, 3> shapes;
  for (int node = 0; node < 3; ++node) {
    at[axis] = node / 2.0;
    shapes[node] = shape_values(Element::quadratic, at);
  }
  std::vector<Parabola> parabolas;
  std::vector<double> borders{0, 1};
  for (const auto& [surface, distances] : levels) {
    parabolas.emplace_back(distances.dot(shapes[0]), distances.dot(shapes[1]),
                           distances.dot(shapes[2]));
    for (const double root : parabolas.back().roots()) {
      if (!(root >= 0 && root < 1))
        continue;
      borders.push_back(at[axis] = root);
      const Point<dim> slope = shape_gradients(Element::quadratic, at).lazyProduct(distances);
      // A line that grazes the surface must not stand for more of it than the cell can hold.
      cut.surface_points.push_back(
          {at, weight * slope / std::max(std::abs(slope[axis]), 0.1 * slope.norm()), surface});
    }
  }
  std::sort(borders.begin(), borders.end());
  for (std::size_t piece = 0; piece + 1 < borders.size(); ++piece) {
    const double length = borders[piece + 1] - borders[piece];
    int region = cut.region;
    for (std::size_t level = 0; level < levels.size(); ++level)
      if (parabolas[level](borders[piece] + length / 2) < 0)
        region = std::max(region, levels[level].surface);
    for (const GaussPoint& point : along) {
      at[axis] = borders[piece] + length * point.position;
      cut.volume_points.push_back({at, weight * length * point.weight, region});
    }
  }
}

}  // namespace

template <int dim>
int enclosing_surface(const SurfaceSet<dim>& surfaces, const Point<dim>& position) {
  int last = -1;
  for (const auto& [surface, shift] : surfaces.near(Box<dim>(position)))
    if (surface > last && surfaces[surface].closest(position - shift).distance < 0)
      last = surface;
  return last;
}

template <int dim>
CutCell<dim>::CutCell(const Mesh<dim>& mesh, std::size_t cell, const SurfaceSet<dim>& surfaces) {
  if (surfaces.size() == 0)
    return;
  const Box<dim> bounds = mesh.sketch(cell).bounds();
  const double radius = bounds.diagonal().norm() / 2;
  std::vector<Level<dim>> levels;
  // The smooth surface bulges a little beyond the bounds of its vertices.
  for (const auto& [surface, shift] : surfaces.near(widened(bounds, radius / 2))) {
    const auto distance_at = [&, &facets = surfaces[surface],
                              &shift = shift](const Point<dim>& position) {
      return facets.closest(position - shift).distance;
    };
    ShapeValues<dim> distances =
        ShapeValues<dim>::Constant(power(3, dim), distance_at(bounds.center()));
    for (int node = 0, count = std::abs(distances[0]) < radius ? power(3, dim) : 0; node < count;
         ++node)
      distances[node] = distance_at(mesh.position(cell, node_point<dim>(Element::quadratic, node)));
    const double margin = (distances.maxCoeff() - distances.minCoeff()) / 8;
    if (distances.maxCoeff() < -margin)
      region = std::max(region, surface);
    else if (distances.minCoeff() <= margin)
      levels.push_back({surface, distances});
  }
  if (levels.empty())
    return;

  int axis = 0;
  Point<dim> slopes = Point<dim>::Zero();
  for (const ShapeVectors<dim>& gradients : CellRule<dim>::of(Element::quadratic).gradients)
    for (const Level<dim>& level : levels)
      slopes += gradients.lazyProduct(level.distances).cwiseAbs2();
  slopes.maxCoeff(&axis);

  constexpr int count = dim == 2 ? 16 : 6;
  static const std::vector<GaussPoint> across = gauss_rule(count);
  for (int line = 0; line < power(count, dim - 1); ++line) {
    Point<dim> at;
    double weight = 1;
    for (int other = 0; other < dim - 1; ++other) {
      at[(axis + 1 + other) % dim] = across[digit(line, other, count)].position;
      weight *= across[digit(line, other, count)].weight;
    }
    add_line(levels, axis, at, weight, *this);
  }
  const auto differ = [](const VolumePoint& a, const VolumePoint& b) {
    return a.region != b.region;
  };
  if (std::adjacent_find(volume_points.begin(), volume_points.end(), differ) ==
      volume_points.end()) {
    region = volume_points[0].region;
    volume_points.clear();
    surface_points.clear();
  }
}

template int enclosing_surface(const SurfaceSet<2>&, const Point<2>&);
template int enclosing_surface(const SurfaceSet<3>&, const Point<3>&);
template struct CutCell<2>;
template struct CutCell<3>;

}  // namespace erythra
