#include "erythra/fluid/base_flow.h"

#include <vector>

#include "erythra/fluid/fluid_state.h"
#include "erythra/input/units.h"

namespace erythra {

namespace {

Element quadratic_on(bool is_simplex) {
  return is_simplex ? Element::simplex_quadratic : Element::quadratic;
}

/// `nodes` holds a column for each quadratic node of each cell, and starts with the positions.
template <int dim>
std::vector<CurvedCell<dim>> cells_through(const Eigen::MatrixXd& nodes, Element element) {
  const ReferenceCell<dim> reference{is_on_simplex(element)};
  const int count = shape_count<dim>(element);
  if (nodes.cols() % count != 0 || !nodes.allFinite())
    throw BadValue{"the file has no valid 'nodes'.", "Run the case that wrote it again."};
  Eigen::MatrixXd corners(count, reference.corner_count());
  Eigen::MatrixXd bulges(count, reference.edges().size());
  for (int corner = 0; corner < corners.cols(); ++corner)
    corners.col(corner) = shape_values(element, reference.corner(corner));
  for (int edge = 0; edge < bulges.cols(); ++edge) {
    const auto [first, second] = reference.edges()[edge];
    bulges.col(edge) =
        shape_values<dim>(element, (reference.corner(first) + reference.corner(second)) / 2) -
        (corners.col(first) + corners.col(second)) / 2;
  }
  std::vector<CurvedCell<dim>> cells;
  for (Eigen::Index first = 0; first < nodes.cols(); first += count)
    cells.push_back(
        {nodes.block(0, first, dim, count) * corners, nodes.block(0, first, dim, count) * bulges});
  return cells;
}

}  // namespace

template <int dim>
Record flow_record(const FluidState<dim>& state) {
  const Discretisation<dim>& spaces = *state.discretisation;
  const FluidProblem<dim>& problem = spaces.problem;
  const Mesh<dim>& mesh = spaces.mesh();
  const Element element = quadratic_on(mesh.reference().is_simplex);
  const Vector velocity = state.velocity();
  const Vector pressure = state.pressure();
  std::vector<double> nodes;
  for (std::size_t cell = 0; cell < mesh.cell_count(); ++cell)
    for (int node = 0; node < shape_count<dim>(element); ++node) {
      const CellPoint<dim> place{cell, node_point<dim>(element, node)};
      Point<2 * dim + 1> values;
      values << mesh.position(cell, place.at), spaces.velocity.template value<dim>(velocity, place),
          spaces.pressure.template value<1>(pressure, place);
      nodes.insert(nodes.end(), values.begin(), values.end());
    }
  nodes = mesh.communicator().concatenate(nodes);

  Record record;
  record.put("nodes", nodes.data(), nodes.size());
  record.put("dimension", dim);
  record.put("simplices", is_on_simplex(element));
  record.put("axisymmetric", problem.domain.is_axisymmetric());
  Eigen::Matrix<double, dim, 3> extent;
  extent << problem.domain.bounds().min(), problem.domain.bounds().max(), problem.domain.periods();
  record.put("extent", extent.data(), extent.size());
  record.put("viscosity", problem.viscosity);
  record.put("density", problem.density);
  record.put("shear_rate", problem.boundaries.shear_rate());
  return record;
}

template <int dim>
template <int own_dim>
struct BaseFlow<dim>::Cells {
  explicit Cells(const Record& record)
      : element(quadratic_on(record.number("simplices") != 0)),
        nodes(record.columns("nodes", 2 * own_dim + 1)),
        extent(record.columns("extent", 3L * own_dim).col(0).reshaped(own_dim, 3)),
        locator(cells_through<own_dim>(nodes, element), extent.col(2)) {}

  Point<own_dim + 1> at(const Point<own_dim>& position) const {
    const TreePoint<own_dim> place = locator.locate(position);
    const ShapeValues<own_dim> shapes = shape_values(element, place.at);
    return nodes
        .block<own_dim + 1, Eigen::Dynamic>(own_dim, place.tree * shapes.size(), own_dim + 1,
                                            shapes.size())
        .lazyProduct(shapes);
  }

  Element element;
  Eigen::MatrixXd nodes;
  /// The lowest and the highest corner, and the periods.
  Eigen::Matrix<double, own_dim, 3> extent;
  CellLocator<own_dim> locator;
};

template <int dim>
BaseFlow<dim>::BaseFlow(Record record) : record_(std::move(record)) {
  if (is_axisymmetric())
    half_plane_ = std::make_shared<Cells<2>>(record_);
  else if (record_.number("dimension") == dim)
    cells_ = std::make_shared<Cells<dim>>(record_);
  else
    throw BadValue{"the stored flow has another dimension than this case.",
                   "Only an axisymmetric one also serves in 3D."};
}

template <int dim>
Point<dim + 1> BaseFlow<dim>::at(const Point<dim>& position) const {
  if (cells_)
    return cells_->at(position);
  const Point<dim - 1> across = position.template tail<dim - 1>();
  const Point<3> own = half_plane_->at({position[0], across.norm()});
  Point<dim + 1> result;
  result << own[0], own[1] * across.normalized(), own[2];
  return result;
}

template <int dim>
Box<dim> BaseFlow<dim>::bounds() const {
  if (cells_)
    return {Point<dim>(cells_->extent.col(0)), Point<dim>(cells_->extent.col(1))};
  const Eigen::Matrix<double, dim, 3> extent =
      half_plane_->extent({0, 1, 1}, Eigen::all).template topRows<dim>();
  return {Point<dim>(extent.col(0)), Point<dim>(extent.col(1))};
}

template Record flow_record(const FluidState<2>&);
template Record flow_record(const FluidState<3>&);
template class BaseFlow<2>;
template class BaseFlow<3>;

}  // namespace erythra
