#include "erythra/geometry/mesh_domain.h"

#include <set>

#include <fmt/format.h>
#include <boost/pending/disjoint_sets.hpp>

#include "erythra/base/communicator.h"
#include "erythra/base/simplex.h"
#include "erythra/geometry/mesh_tiling.h"

namespace erythra {

namespace {

template <int dim>
void require_one_piece(const CoarseMesh<dim>& mesh) {
  boost::disjoint_sets_with_storage<> pieces(mesh.vertices.size());
  for (const Corners& cell : mesh.cells)
    for (const unsigned vertex : cell)
      pieces.union_set(cell[0], vertex);
  for (unsigned vertex = 0; vertex < mesh.vertices.size(); ++vertex)
    if (pieces.find_set(vertex) != pieces.find_set(0U))
      throw BadValue{fmt::format("the mesh has a separate piece at ({:.6g}) m.",
                                 fmt::join(mesh.vertices[vertex], ", ")),
                     "Join the pieces, with BooleanUnion or Coherence."};
}

template <int dim>
bool lies_in_plane(const CoarseMesh<dim>& mesh, const Corners& corners, int axis, double plane,
                   double tolerance) {
  return std::all_of(corners.begin(), corners.end(), [&](unsigned vertex) {
    return std::abs(mesh.vertices[vertex][axis] - plane) <= tolerance;
  });
}

template <int dim>
void mark_axis(CoarseMesh<dim>& mesh) {
  const double tolerance = 1e-9 * mesh.bounds().diagonal().norm();
  if (mesh.bounds().min()[1] < -tolerance)
    throw BadValue{"an axisymmetric mesh must not reach below its axis, y = 0.",
                   "Draw only the upper half."};
  for (auto& [corners, label] : mesh.faces)
    if (lies_in_plane(mesh, corners, 1, 0, tolerance))
      label.boundary = mesh.boundary_named(axis_name);
}

/// Makes the upper end an exact copy of the lower one, and takes both off the boundary.
template <int dim>
void join_ends(CoarseMesh<dim>& mesh, int axis) {
  const Box<dim> bounds = mesh.bounds();
  const double tolerance = 1e-6 * bounds.sizes().minCoeff();
  std::array<std::set<Corners>, 2> ends;
  std::vector<Box<dim>> boxes;
  for (const Point<dim>& vertex : mesh.vertices)
    boxes.emplace_back(vertex);
  const BoxTree<dim> tree(boxes);

  std::map<unsigned, unsigned> partners;
  for (auto face = mesh.faces.begin(); face != mesh.faces.end();) {
    Corners corners = face->first;
    const bool is_upper = lies_in_plane(mesh, corners, axis, bounds.max()[axis], tolerance);
    if (!is_upper && !lies_in_plane(mesh, corners, axis, bounds.min()[axis], tolerance)) {
      ++face;
      continue;
    }
    for (unsigned& vertex : corners) {
      Point<dim> image = mesh.vertices[vertex];
      image[axis] = bounds.min()[axis];
      const unsigned partner = tree.nearest(image);
      if ((mesh.vertices[partner] - image).norm() > 2 * tolerance)
        continue;
      mesh.vertices[vertex] = mesh.vertices[partner];
      mesh.vertices[vertex][axis] = (is_upper ? bounds.max() : bounds.min())[axis];
      if (is_upper)
        partners[partner] = vertex;
      vertex = partner;
    }
    std::sort(corners.begin(), corners.end());
    ends[is_upper].insert(corners);
    face = mesh.faces.erase(face);
  }
  if (ends[0].empty() || ends[0] != ends[1])
    throw BadValue{
        fmt::format("the mesh is not periodic in {}: its two ends do not match.", "xyz"[axis]),
        "Give both the same flat shape and, with Gmsh's Periodic, the same mesh. Or change "
        "Geometry/Periodic."};
  for (const auto& [edge, bulge] : std::map(mesh.bulges))
    if (partners.count(edge.first) > 0 && partners.count(edge.second) > 0)
      mesh.bulges[std::minmax(partners[edge.first], partners[edge.second])] = bulge;
}

/// Whether a face is flat and has straight edges. The chords of a curved edge would reach through
/// the wall beside it.
template <int dim>
bool is_polygon(const Tiling<dim>& tiling, const BoundaryFace& face) {
  const auto tree = static_cast<std::uint32_t>(face.cell);
  const auto reference = ReferenceCell<dim>::with_corners(tiling.cells[tree].size());
  const std::vector<WallFacet<dim>> facets = facets_of(tiling, face, 1);
  const double size = edges_of(facets[0].corners).norm();
  for (const auto& [first, second] : reference.edges()) {
    const Point<dim> middle = (reference.corner(first) + reference.corner(second)) / 2;
    const Point<dim> chord = (tiling.position({tree, reference.corner(first)}) +
                              tiling.position({tree, reference.corner(second)})) /
                             2;
    if (reference.lies_on(face.face, middle) &&
        (tiling.position({tree, middle}) - chord).norm() > 1e-6 * size)
      return false;
  }
  return (facets.front().area_vector().normalized() - facets.back().area_vector().normalized())
             .norm() < 1e-6;
}

/// Along a Z-curve, so that each rank gets a compact share.
template <int dim>
void sort_cells(CoarseMesh<dim>& mesh) {
  const Box<dim> bounds = mesh.bounds();
  const auto place = [&](const Corners& cell) {
    const Point<dim> at =
        (mesh.vertices[cell[0]] - bounds.min()) / bounds.sizes().maxCoeff() * 1000.3;
    std::uint64_t interleaved = 0;
    for (int bit = 0; bit < 10 * dim; ++bit)
      interleaved |= (static_cast<std::uint64_t>(at[bit % dim]) >> bit / dim & 1) << bit;
    return interleaved;
  };
  std::stable_sort(mesh.cells.begin(), mesh.cells.end(),
                   [&](const Corners& a, const Corners& b) { return place(a) < place(b); });
}

template <int dim>
void broadcast(CoarseMesh<dim>& mesh, const Communicator& communicator) {
  const auto share_lists = [&](auto& lists) {
    std::vector<std::size_t> sizes;
    std::vector<typename std::decay_t<decltype(lists[0])>::value_type> items;
    for (const auto& list : lists) {
      sizes.push_back(list.size());
      items.insert(items.end(), list.begin(), list.end());
    }
    communicator.broadcast(sizes);
    communicator.broadcast(items);
    lists.clear();
    for (auto item = items.begin(); lists.size() < sizes.size(); item += lists.back().size())
      lists.emplace_back(item, item + sizes[lists.size()]);
  };
  communicator.broadcast(mesh.vertices);
  share_lists(mesh.cells);
  share_lists(mesh.names);

  std::vector<std::pair<typename CoarseMesh<dim>::Edge, Point<dim>>> bulges(mesh.bulges.begin(),
                                                                            mesh.bulges.end());
  communicator.broadcast(bulges);
  mesh.bulges.insert(bulges.begin(), bulges.end());

  std::vector<Corners> faces;
  std::vector<typename CoarseMesh<dim>::Label> labels;
  for (const auto& [corners, label] : mesh.faces) {
    faces.push_back(corners);
    labels.push_back(label);
  }
  share_lists(faces);
  communicator.broadcast(labels);
  for (std::size_t face = 0; face < faces.size(); ++face)
    mesh.faces[faces[face]] = labels[face];
}

}  // namespace

template <int dim>
void MeshDomain<dim>::declare(Schema& schema) {
  schema.choices("Periodic", {"x", "y", "z"}, "The axes along which the two flat ends are joined.")
      .preset("");
}

template <int dim>
MeshDomain<dim>::MeshDomain(const Section& section, const DomainContext& context,
                            const std::string& key, const Mesher& make_mesh) {
  const auto blaming_key = [&](const auto& action) {
    try {
      action();
    } catch (const BadValue& bad) {
      section.fail(key, bad.cause, bad.remedy);
    }
  };
  const Point<dim> periodic = periodic_axes<dim>(section, context);
  const Communicator communicator;
  CoarseMesh<dim> mesh;
  communicator.on_root([&] { blaming_key([&] { mesh = make_mesh(periodic); }); });
  broadcast(mesh, communicator);

  blaming_key([&] {
    require_one_piece(mesh);
    mesh.limit_bulges();
    if (context.is_axisymmetric)
      mark_axis(mesh);
    for (int axis = 0; axis < dim; ++axis)
      if (periodic[axis] != 0)
        join_ends(mesh, axis);
    mesh.drop_unused_names();
    sort_cells(mesh);
    names_ = mesh.names;

    const Point<dim> periods = periodic.cwiseProduct(mesh.bounds().sizes());
    cubes_ = unsplit_ = mesh_tiling(mesh, periods, context.is_axisymmetric);
    if (std::any_of(mesh.cells.begin(), mesh.cells.end(),
                    [](const Corners& cell) { return cell.size() == dim + 1; }))
      cubes_ = mesh_tiling(mesh.split(), periods, context.is_axisymmetric);

    // With fewer than three cells in a period, two different faces would have the same vertices.
    if (periodic.any())
      for (const auto& tiling : {cubes_, unsplit_})
        for (const Corners& cell : tiling->cells)
          for (const unsigned vertex : cell)
            if (((tiling->vertices[vertex] - tiling->vertices[cell[0]])
                     .cwiseAbs()
                     .cwiseProduct(periodic) -
                 0.499 * periods)
                    .maxCoeff() > 0)
              throw BadValue{"a cell spans half of a periodic direction.",
                             "Use at least three cells along it."};
  });
  measure_walls();
}

template <int dim>
void MeshDomain<dim>::measure_walls() {
  const Tiling<dim>& tiling = *unsplit_;
  bounds_ = tiling.bounds;
  std::vector<WallFacet<dim>> facets;
  double area = 0;
  for (const BoundaryFace& face : tiling.boundary_faces) {
    const std::string& name = names_[face.boundary];
    if (name == axis_name && tiling.is_axisymmetric)
      continue;
    const std::vector<WallFacet<dim>> pieces = facets_of(tiling, face,
                                                         is_polygon(tiling, face) ? 1
                                                         : dim == 2               ? 16
                                                                                  : 4);
    for (const WallFacet<dim>& piece : pieces) {
      facets.push_back(piece);
      if (!is_named(name, "inlet") && !is_named(name, "outlet"))
        area += piece.area_vector().norm() * tiling.girth(piece.corners.rowwise().mean());
    }
  }

  double volume = 0;
  for (std::uint32_t tree = 0; tree < cubes_->cells.size(); ++tree) {
    const Point<dim> centre = Point<dim>::Constant(0.5);
    Tensor<dim> sides;
    for (int axis = 0; axis < dim; ++axis)
      sides.col(axis) = 2 * (cubes_->position({tree, centre + Point<dim>::Unit(axis) / 2}) -
                             cubes_->position({tree, centre}));
    volume += sides.determinant() * tiling.girth(cubes_->position({tree, centre}));
  }
  if (tiling.is_axisymmetric)
    bounds_.min()[1] = -bounds_.max()[1];
  width_ =
      std::min(bounds_.sizes().minCoeff(), 2 * (tiling.volume_dimension() - 1) * volume / area);

  for (int axis = 0; axis < dim; ++axis)
    for (std::size_t facet = 0, count = facets.size(); tiling.periods[axis] > 0 && facet < count;
         ++facet)
      for (const double shift : {-tiling.periods[axis], tiling.periods[axis]})
        facets.push_back({facets[facet].corners.colwise() + shift * Point<dim>::Unit(axis),
                          facets[facet].boundary});
  if (!facets.empty())
    walls_.emplace(facets);
}

template <int dim>
std::vector<WallDistance<dim>> MeshDomain<dim>::walls_near(const Point<dim>& point,
                                                           double reach) const {
  if (!walls_)
    return {};
  Point<dim> mirror = Point<dim>::Ones();
  if (is_axisymmetric() && point[1] < 0)
    mirror[1] = -1;
  const Point<dim> home = point + shift_home<dim>(point - bounds_.center(), periods());
  std::vector<WallDistance<dim>> walls = walls_->near(home.cwiseProduct(mirror), reach);
  for (WallDistance<dim>& wall : walls)
    wall.normal = wall.normal.cwiseProduct(mirror);
  return walls;
}

template class MeshDomain<2>;
template class MeshDomain<3>;

}  // namespace erythra
