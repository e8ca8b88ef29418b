#include "erythra/output/paraview.h"

#include <fmt/format.h>

#include "erythra/body/membrane_measures.h"
#include "erythra/electric/field_state.h"
#include "erythra/fluid/thinning.h"
#include "erythra/output/excerpt.h"
#include "erythra/output/interiors.h"
#include "erythra/output/vtk.h"
#include "erythra/surface/integrals.h"
#include "erythra/surface/surface_set.h"

namespace erythra {

namespace {

/// The nodes of the linear cells that one is drawn as.
std::vector<std::vector<int>> linear_pieces(int dim, Element element) {
  if (element == Element::simplex_bubble)
    return {dim == 2 ? std::vector{0, 1, 2} : std::vector{0, 1, 2, 3}};
  if (element == Element::quadratic) {
    std::vector<std::vector<int>> pieces(power(2, dim));
    for (int piece = 0; piece < power(2, dim); ++piece)
      for (const int corner : {0, 1, 4, 3, 9, 10, 13, 12})
        if (corner < power(3, dim))
          pieces[piece].push_back(corner + digit(piece, 0, 2) + 3 * digit(piece, 1, 2) +
                                  9 * digit(piece, 2, 2));
    return pieces;
  }
  if (dim == 2)
    return {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}, {3, 5, 4}};
  return {{0, 4, 5, 7}, {4, 1, 6, 8}, {5, 6, 2, 9}, {7, 8, 9, 3},
          {4, 5, 7, 8}, {4, 6, 5, 8}, {5, 7, 8, 9}, {5, 8, 6, 9}};
}

/// Gives the grid a space's cells, and a point for each node, in the mesh's frame. `values_in`
/// writes a column for each of a cell's nodes, and a point gets the mean over its cells.
template <int dim>
void fill(VtkGrid& grid, const Space<dim>& space,
          const std::function<void(std::size_t, Eigen::MatrixXd&)>& values_in) {
  using Kind = VtkGrid::Kind;
  const std::vector<std::vector<int>> pieces = linear_pieces(dim, space.element());
  grid.kind = is_on_simplex(space.element()) ? (dim == 2 ? Kind::triangle : Kind::tetrahedron)
                                             : (dim == 2 ? Kind::square : Kind::cube);
  grid.cells.resize(pieces[0].size(), pieces.size() * space.cell_count());
  Eigen::MatrixXd own = Eigen::MatrixXd::Zero(dim * (grid.vectors.size() + 1) + grid.scalars.size(),
                                              space.nodes_per_cell());

  // A node on a periodic seam has a point on each side, which are chained.
  const double seam =
      (space.mesh().tiling().periods.array() > 0)
          .select(space.mesh().tiling().periods, std::numeric_limits<double>::infinity())
          .minCoeff() /
      2;
  std::vector<int> next(space.local_count(), -1);
  std::vector<int> counts;
  std::vector<Point<dim>> positions;
  std::vector<double> sums;
  std::vector<int> points(own.cols());
  for (std::size_t cell = 0; cell < space.cell_count(); ++cell) {
    values_in(cell, own);
    const CellMap<dim> map(space.mesh(), cell, space.element());
    for (int node = 0; node < own.cols(); ++node) {
      const Point<dim> position = map.position_at(node_point<dim>(space.element(), node));
      std::size_t link = space.nodes_of(cell)[node];
      while (next[link] >= 0 && (positions[next[link]] - position).norm() > seam)
        link = space.local_count() + next[link];
      if (next[link] < 0) {
        next[link] = static_cast<int>(positions.size());
        next.push_back(-1);
        counts.push_back(0);
        positions.push_back(position);
        sums.resize(sums.size() + own.rows());
      }
      points[node] = next[link];
      ++counts[points[node]];
      Vector::Map(&sums[points[node] * own.rows()], own.rows()) += own.col(node);
    }
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      for (std::size_t corner = 0; corner < pieces[piece].size(); ++corner)
        grid.cells(corner, cell * pieces.size() + piece) = points[pieces[piece][corner]];
  }
  grid.values = Eigen::MatrixXd::Map(sums.data(), own.rows(), counts.size());
  for (std::size_t point = 0; point < counts.size(); ++point) {
    grid.values.col(point) /= counts[point];
    grid.values.col(point).tail<dim>() = positions[point];
  }
}

template <int dim>
VtkGrid fluid_grid(const View<dim>& view) {
  const Discretisation<dim>& spaces = *view.fluid.discretisation;
  const Vector velocity = view.fluid.velocity();
  const Vector pressure = view.fluid.pressure();
  Eigen::MatrixXd shapes(spaces.pressure.nodes_per_cell(), spaces.velocity.nodes_per_cell());
  for (int node = 0; node < shapes.cols(); ++node)
    shapes.col(node) =
        shape_values(spaces.pressure.element(), node_point<dim>(spaces.velocity.element(), node));

  const Thinning* const thinning = spaces.problem.thinning;
  VtkGrid grid{dim, {"velocity"}, {"pressure", "viscosity"}};
  fill(grid, spaces.velocity, [&](std::size_t cell, Eigen::MatrixXd& values) {
    values.topRows<dim>() = spaces.velocity.vectors_of(velocity, cell);
    values.row(dim).setZero();
    for (Eigen::Index shape = 0; shape < shapes.rows(); ++shape)
      values.row(dim) += pressure[spaces.pressure.nodes_of(cell)[shape]] * shapes.row(shape);
    for (int node = 0; thinning != nullptr && node < values.cols(); ++node)
      values(dim + 1, node) = thinning->factor<dim>(
          spaces.velocity, velocity, {cell, node_point<dim>(spaces.velocity.element(), node)});
  });

  Interiors<dim> interiors(view);
  const auto& factor = spaces.problem.viscosity_factor;
  for (auto values : grid.values.colwise()) {
    const Point<dim> position = values.template tail<dim>();
    const auto [inner_pressure, ratio] = interiors.at(position);
    values.template head<dim + 1>() += view.background(position);
    values[dim] += inner_pressure;
    const bool is_thinned = thinning != nullptr && !interiors.is_in_a_membrane(position);
    values[dim + 1] = (is_thinned ? values[dim + 1] : ratio) * spaces.problem.viscosity *
                      (factor ? (*factor)(position, 0)[0] : 1);
    values.template tail<dim>() += view.frame;
  }
  return grid;
}

template <int dim>
VtkGrid field_grid(const FieldState<dim>& field) {
  const Element element = field.space->element();
  VtkGrid grid{dim, {"electric_field"}, {"potential", "conductivity"}};
  fill(grid, *field.space, [&](std::size_t cell, Eigen::MatrixXd& values) {
    const CellMap<dim> map(field.space->mesh(), cell, element);
    for (int node = 0; node < values.cols(); ++node) {
      const Point<1 + dim> own = field.at(map, {cell, node_point<dim>(element, node)});
      values.col(node).head<dim + 1>() << own.template tail<dim>(), own[0];
    }
  });
  for (auto values : grid.values.colwise()) {
    values[dim + 1] = field.conductivity_at(values.template tail<dim>());
    values.template tail<dim>() += field.frame;
  }
  return grid;
}

/// Adds one time to a series of which each rank writes a piece.
void add_pieces(const std::filesystem::path& directory, const std::string& name, double time,
                const VtkGrid& grid, const Communicator& communicator,
                std::vector<std::pair<double, std::string>>& index) {
  const std::string stem = fmt::format("{}-{:05}", name, index.size());
  const auto piece = [&](int rank) { return fmt::format("{}.{}.vtu", stem, rank); };
  communicator.all_or_fail([&] {
    if (grid.cells.size() > 0)
      write_vtu(directory / "snapshots" / piece(communicator.rank()), grid);
  });

  std::vector<std::string> pieces;
  const std::vector<Eigen::Index> counts = communicator.gather(grid.cells.size());
  for (int rank = 0; rank < communicator.size(); ++rank)
    if (counts[rank] > 0)
      pieces.push_back(piece(rank));
  index.emplace_back(time, fmt::format("snapshots/{}.pvtu", stem));
  communicator.on_root([&] {
    write_pvtu(directory / index.back().second, grid, pieces);
    write_pvd(directory / (name + ".pvd"), index);
  });
}

/// Each body is drawn at its image inside the mesh, and a parasite with its cell.
template <int dim>
VtkGrid body_grid(const View<dim>& view) {
  VtkGrid grid{dim,
               {"velocity", "traction"},
               {"tension", "curvature", "strain", "body"},
               dim == 2 ? VtkGrid::Kind::line : VtkGrid::Kind::triangle};
  Point<dim> shift = Point<dim>::Zero();
  for (std::size_t body = 0; body < view.bodies.size(); ++body) {
    const BodyState<dim>& state = view.states[body];
    if (view.bodies[body]->host() == nullptr && view.has_flow)
      shift = shift_home<dim>(Moments<dim>(state.surface).centroid - view.frame,
                              view.domain().periods());
    Eigen::MatrixXd controls(3 * dim + 4, state.velocity.cols());
    controls << state.velocity, -state.force, view.bodies[body]->tension(state).transpose(),
        curvature(state.surface).transpose(), view.bodies[body]->strain(state).transpose(),
        Eigen::RowVectorXd::Constant(controls.cols(), static_cast<double>(body)),
        state.surface.controls.colwise() + shift;
    const Tessellation<dim>& tessellation = state.surface.basis->tessellation();
    const Eigen::Index first = grid.values.cols();
    grid.values.conservativeResize(controls.rows(), first + tessellation.values.rows());
    grid.values.rightCols(tessellation.values.rows()) = controls * tessellation.values.transpose();
    const auto count = static_cast<Eigen::Index>(tessellation.facets.size());
    grid.cells.conservativeResize(dim, grid.cells.cols() + count);
    grid.cells.rightCols(count) =
        Eigen::ArrayXXi::Map(tessellation.facets[0].data(), dim, count) + static_cast<int>(first);
  }
  return grid;
}

}  // namespace

template <int dim>
void ParaviewSeries<dim>::add(const View<dim>& view) {
  if (view.has_flow)
    add_pieces(directory_, "fluid", view.time, fluid_grid(Excerpt<dim>::in_mesh(view).view()),
               view.communicator(), fluid_index_);
  if (view.bodies.empty())
    return;
  const auto all = Excerpt<dim>::on_root(view);
  view.communicator().on_root([&] { add_bodies(all.view()); });
}

template <int dim>
void ParaviewSeries<dim>::add(const FieldState<dim>& field) {
  add_pieces(directory_, "electric", field.time, field_grid(field),
             field.space->mesh().communicator(), field_index_);
}

template <int dim>
void ParaviewSeries<dim>::add_bodies(const View<dim>& view) {
  bodies_index_.emplace_back(view.time,
                             fmt::format("snapshots/bodies-{:05}.vtu", bodies_index_.size()));
  write_vtu(directory_ / bodies_index_.back().second, body_grid(view));
  write_pvd(directory_ / "bodies.pvd", bodies_index_);
}

template <int dim>
Record ParaviewSeries<dim>::record() const {
  Record record;
  for (const auto& [name, index] : {std::pair{"fluid", &fluid_index_},
                                    {"bodies", &bodies_index_},
                                    {"electric", &field_index_}}) {
    std::vector<Record> entries;
    for (const auto& [time, file] : *index) {
      entries.emplace_back().put("time", time);
      entries.back().put("file", file);
    }
    record.put(name, entries);
  }
  return record;
}

template <int dim>
void ParaviewSeries<dim>::restore(const Record& record) {
  for (const auto& [name, index] :
       {std::pair{"fluid", &fluid_index_}, {"bodies", &bodies_index_}, {"electric", &field_index_}})
    for (const Record& entry : record.records(name))
      index->emplace_back(entry.number("time"), entry.text("file"));
}

template class ParaviewSeries<2>;
template class ParaviewSeries<3>;

}  // namespace erythra
