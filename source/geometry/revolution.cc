#include "erythra/geometry/revolution.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "erythra/geometry/tiling.h"

namespace erythra {

namespace {

/// Around the axis lies a core of so many cells by so many, in a ring of four times as many.
constexpr int core_count = 3;
constexpr int ring_count = 4 * core_count;

Point<3> turned(const Point<2>& point, double step) {
  const double angle = 2 * pi * step / ring_count - pi / 4;
  return {point[0], point[1] * std::cos(angle), point[1] * std::sin(angle)};
}

/// The number of the core's vertex that lies at this step of the ring.
int rim_vertex(int step) {
  const int along = step % core_count;
  const int back = core_count - along;
  const auto [column, row] = std::array<std::pair<int, int>, 4>{
      {{core_count, along}, {back, core_count}, {0, back}, {along, 0}}}[step / core_count % 4];
  return row * (core_count + 1) + column;
}

class Revolution {
 public:
  explicit Revolution(const CoarseMesh<2>& plane) : plane_(plane) {
    for (const Corners& cell : plane.cells)
      for (const auto& [first, second] : ReferenceCell<2>{false}.edges())
        if (is_on_axis(cell[first]) != is_on_axis(cell[second])) {
          const int inner = is_on_axis(cell[first]) ? first : second;
          spokes_[cell[inner]] = cell[first + second - inner];
        }
    for (unsigned vertex = 0; vertex < plane.vertices.size(); ++vertex)
      add_vertices(vertex);
    for (const auto& [edge, bulge] : plane.bulges)
      for (int step = 0; step < ring_count; ++step)
        set_bulge(on_ring(edge.first, step), on_ring(edge.second, step), turned(bulge, step));
    for (const Corners& cell : plane.cells)
      add_cells(cell);
    mesh.make_right_handed();
    label_faces();
  }

  CoarseMesh<3> mesh;

 private:
  bool is_on_axis(unsigned vertex) const { return plane_.vertices[vertex][1] == 0; }

  unsigned on_ring(unsigned vertex, int step) const {
    return firsts_[vertex] + (is_on_axis(vertex) ? rim_vertex(step) : step % ring_count);
  }

  void set_bulge(unsigned from, unsigned to, const Point<3>& bulge) {
    mesh.bulges[std::minmax(from, to)] = bulge;
  }

  void add_vertices(unsigned vertex) {
    const Point<2>& point = plane_.vertices[vertex];
    firsts_.push_back(mesh.vertices.size());
    for (int step = 0; !is_on_axis(vertex) && step < ring_count; ++step) {
      mesh.vertices.push_back(turned(point, step));
      set_bulge(on_ring(vertex, step), on_ring(vertex, step + 1),
                turned(point, step + 0.5) - (turned(point, step) + turned(point, step + 1)) / 2);
    }
    for (int index = 0; is_on_axis(vertex) && index < power(core_count + 1, 2); ++index) {
      // The bulge shares the full angle at a corner about evenly among the three cells there.
      const Eigen::Array2d at =
          Eigen::Array2d(digit(index, 0, core_count + 1), digit(index, 1, core_count + 1)) * 2 /
              core_count -
          1;
      const Point<2> share = 0.56 * at * (1 - 0.09 * at.reverse().square());
      const Point<2> spoke = plane_.vertices[spokes_.at(vertex)] - point;
      mesh.vertices.emplace_back(point[0] + share.norm() * spoke[0], share[0] * spoke[1],
                                 share[1] * spoke[1]);
    }
    origins_.resize(mesh.vertices.size(), vertex);
  }

  void add_cells(const Corners& cell) {
    for (int step = 0; step < ring_count; ++step) {
      Corners& ring_cell = mesh.cells.emplace_back();
      for (int corner = 0; corner < 8; ++corner)
        ring_cell.push_back(on_ring(cell[corner % 4], step + corner / 4));
    }
    Corners ends;
    std::copy_if(cell.begin(), cell.end(), std::back_inserter(ends),
                 [&](unsigned vertex) { return is_on_axis(vertex); });
    for (int index = 0; !ends.empty() && index < core_count * core_count; ++index) {
      Corners& core_cell = mesh.cells.emplace_back();
      for (int corner = 0; corner < 8; ++corner)
        core_cell.push_back(firsts_[ends[corner % 2]] + index % core_count + digit(corner, 1, 2) +
                            (index / core_count + corner / 4) * (core_count + 1));
    }
  }

  void label_faces() {
    mesh.names = plane_.names;
    for (const BoundaryFace& face : outer_faces<3>(mesh.cells, [](const Corners&) { return 0; })) {
      const Corners corners = face_of<3>(mesh.cells[face.cell], face.face);
      std::set<unsigned> edge;
      for (const unsigned vertex : corners)
        edge.insert(origins_[vertex]);
      if (edge.size() == 1)
        edge.insert(spokes_.at(*edge.begin()));
      const auto [boundary, surface] = plane_.faces.at({edge.begin(), edge.end()});
      mesh.faces[corners] = {boundary, surface};
    }
  }

  const CoarseMesh<2>& plane_;
  /// For each vertex on the axis, its neighbour off it.
  std::map<unsigned, unsigned> spokes_;
  /// Each vertex of the plane becomes a run of vertices.
  std::vector<unsigned> firsts_;
  std::vector<unsigned> origins_;
};

}  // namespace

CoarseMesh<3> revolved(const CoarseMesh<2>& half_plane) {
  return Revolution(half_plane).mesh;
}

}  // namespace erythra
