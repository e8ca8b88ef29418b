#pragma once

#include <vector>

#include "erythra/mesh/cell_map.h"
#include "erythra/surface/surface_set.h"

namespace erythra {

/// The last of the surfaces that enclose the point, or -1.
template <int dim>
int enclosing_surface(const SurfaceSet<dim>& surfaces, const Point<dim>& position);

/// Quadrature rules for the parts into which surfaces cut a cube, and for the surfaces between
/// them. Both are in the cell's own coordinates, and all weights are positive.
///
/// Each surface is the zero of the quadratic interpolant of its distance. The rules follow lines
/// across it, after Saye, SIAM J. Sci. Comput. 37 (2015), but do not divide the face they start
/// from.
template <int dim>
struct CutCell {
  struct VolumePoint {
    Point<dim> at;
    double weight;
    /// Like the result of `enclosing_surface`.
    int region;
  };

  struct SurfacePoint {
    Point<dim> at;
    /// A normal with the length of the point's area.
    Point<dim> area;
    int surface;
  };

  CutCell(const Mesh<dim>& mesh, std::size_t cell, const SurfaceSet<dim>& surfaces);

  bool is_cut() const { return !volume_points.empty(); }

  /// That of the whole cell, if it is not cut. There are no points then.
  int region = -1;
  std::vector<VolumePoint> volume_points;
  std::vector<SurfacePoint> surface_points;
};

}  // namespace erythra
