#include "erythra/body/gaps.h"

#include <algorithm>

namespace erythra {

namespace {

template <int dim>
void add_wall_gaps(const SurfaceSet<dim>& surfaces, const Domain<dim>& domain, double reach,
                   std::vector<Gap<dim>>& gaps) {
  for (int surface = 0; surface < surfaces.size(); ++surface) {
    const Facets<dim>& facets = surfaces[surface];
    if (domain.walls_near(facets.bounds().center(), reach + facets.bounds().diagonal().norm() / 2)
            .empty())
      continue;
    for (int vertex = 0; vertex < facets.vertices().cols(); ++vertex) {
      const Point<dim> point = facets.vertices().col(vertex);
      for (const WallDistance<dim>& wall : domain.walls_near(point, reach))
        gaps.push_back(
            {surface, vertex, Gap<dim>::wall, {0, {}, {}, point, wall.normal, wall.distance}});
    }
  }
}

template <int dim>
void add_surface_gaps(const SurfaceSet<dim>& surfaces, double reach, std::vector<Gap<dim>>& gaps) {
  for (int surface = 0; surface < surfaces.size(); ++surface) {
    const Facets<dim>& facets = surfaces[surface];
    const auto neighbours = surfaces.near(widened(facets.bounds(), reach));
    for (int vertex = 0; vertex < facets.vertices().cols(); ++vertex) {
      const Point<dim> point = facets.vertices().col(vertex);
      for (const auto& [other, shift] : neighbours) {
        std::optional<Foot<dim>> foot;
        if (other == surface && shift.norm() < 1e-6 * facets.bounds().diagonal().norm())
          foot = facets.closest_fold(vertex, reach);
        else if (surfaces[other].bounds().exteriorDistance(point - shift) < reach)
          foot = surfaces[other].closest(point - shift);
        if (foot && std::abs(foot->distance) < reach)
          gaps.push_back({surface, vertex, other, *foot});
      }
    }
  }
}

}  // namespace

template <int dim>
std::vector<Gap<dim>> find_gaps(const SurfaceSet<dim>& surfaces, const Domain<dim>& domain,
                                double reach) {
  std::vector<Gap<dim>> gaps;
  add_wall_gaps(surfaces, domain, reach, gaps);
  add_surface_gaps(surfaces, reach, gaps);
  return gaps;
}

template <int dim>
std::optional<Gap<dim>> closing_gap(const std::vector<Surface<dim>>& from,
                                    const std::vector<Surface<dim>>& to, const Domain<dim>& domain,
                                    double floor) {
  // A gap stays open for as long as the fastest approach takes to cross it. Between two surfaces
  // that is twice the largest speed, apart from what all have in common.
  Point<dim> common = Point<dim>::Zero();
  for (std::size_t index = 0; index < from.size(); ++index)
    common += (to[index].controls - from[index].controls).rowwise().mean() / from.size();
  double to_walls = 0;
  double to_surfaces = 0;
  for (std::size_t index = 0; index < from.size(); ++index) {
    const Points<dim> moves = to[index].controls - from[index].controls;
    to_walls = std::max(to_walls, longest(moves));
    to_surfaces = std::max(to_surfaces, 2 * longest<dim>(moves.colwise() - common));
  }

  // Marching back from the end visits that state for certain. The start is known to be clear.
  for (double fraction = 1; fraction > 0;) {
    std::vector<Surface<dim>> between = from;
    for (std::size_t index = 0; index < from.size(); ++index)
      between[index].controls += fraction * (to[index].controls - from[index].controls);
    const SurfaceSet<dim> surfaces(between, domain.periods());
    std::vector<Gap<dim>> gaps;
    add_wall_gaps(surfaces, domain, std::max(floor, fraction * to_walls), gaps);
    add_surface_gaps(surfaces, std::max(floor, fraction * to_surfaces), gaps);
    double safe = fraction;
    for (const Gap<dim>& gap : gaps) {
      const bool is_at_wall = gap.other == Gap<dim>::wall;
      if ((is_at_wall ? gap.foot.distance : gap.width()) < floor)
        return gap;
      safe = std::min(safe, gap.width() / (is_at_wall ? to_walls : to_surfaces));
    }
    fraction -= safe;
  }
  return std::nullopt;
}

template std::vector<Gap<2>> find_gaps(const SurfaceSet<2>&, const Domain<2>&, double);
template std::vector<Gap<3>> find_gaps(const SurfaceSet<3>&, const Domain<3>&, double);
template std::optional<Gap<2>> closing_gap(const std::vector<Surface<2>>&,
                                           const std::vector<Surface<2>>&, const Domain<2>&,
                                           double);
template std::optional<Gap<3>> closing_gap(const std::vector<Surface<3>>&,
                                           const std::vector<Surface<3>>&, const Domain<3>&,
                                           double);

}  // namespace erythra
