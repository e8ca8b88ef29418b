#include "erythra/geometry/mesh_tiling.h"

#include <deal.II/grid/grid_tools.h>

#include "erythra/geometry/cell_locator.h"
#include "erythra/input/units.h"

namespace erythra {

namespace {

template <int dim>
void order_consistently(std::vector<Corners>& cubes) {
  std::vector<dealii::CellData<dim>> cells(cubes.size());
  for (std::size_t cell = 0; cell < cubes.size(); ++cell)
    cells[cell].vertices = cubes[cell];
  try {
    dealii::GridTools::consistently_order_cells(cells);
  } catch (const std::exception&) {
    throw BadValue{"the hexahedra form a twisted ring, which cannot be oriented.",
                   "Mesh the geometry with tetrahedra."};
  }
  for (std::size_t cell = 0; cell < cubes.size(); ++cell)
    cubes[cell] = cells[cell].vertices;
}

template <int dim>
std::vector<CurvedCell<dim>> curved_cells(const CoarseMesh<dim>& mesh) {
  std::vector<CurvedCell<dim>> cells;
  cells.reserve(mesh.cells.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    cells.push_back(mesh.curved(cell));
  return cells;
}

template <int dim>
class MeshTiling final : public Tiling<dim> {
 public:
  MeshTiling(const CoarseMesh<dim>& mesh, const Point<dim>& mesh_periods, bool is_revolved)
      : maps_(curved_cells(mesh), mesh_periods) {
    this->vertices = mesh.vertices;
    this->cells = mesh.cells;
    this->bounds = mesh.bounds();
    this->periods = mesh_periods;
    this->is_axisymmetric = is_revolved;
    this->is_unstructured = true;
    this->boundary_faces = outer_faces<dim>(mesh.cells, [&](const Corners& corners) {
      const auto face = mesh.faces.find(corners);
      return face == mesh.faces.end() ? -1 : face->second.boundary;
    });
  }

  Point<dim> position(const TreePoint<dim>& point) const override {
    return maps_[point.tree].position(point.at);
  }

  TreePoint<dim> locate(const Point<dim>& position) const override {
    return maps_.locate(position);
  }

  bool is_cartesian() const override { return false; }
  double size(std::uint32_t tree) const override { return maps_.size(tree); }

 private:
  CellLocator<dim> maps_;
};

}  // namespace

template <int dim>
std::shared_ptr<const Tiling<dim>> mesh_tiling(CoarseMesh<dim> mesh, const Point<dim>& periods,
                                               bool is_axisymmetric) {
  if (std::all_of(mesh.cells.begin(), mesh.cells.end(),
                  [](const Corners& cell) { return cell.size() != dim + 1; }))
    order_consistently<dim>(mesh.cells);
  return std::make_shared<MeshTiling<dim>>(mesh, periods, is_axisymmetric);
}

template std::shared_ptr<const Tiling<2>> mesh_tiling(CoarseMesh<2>, const Point<2>&, bool);
template std::shared_ptr<const Tiling<3>> mesh_tiling(CoarseMesh<3>, const Point<3>&, bool);

}  // namespace erythra
