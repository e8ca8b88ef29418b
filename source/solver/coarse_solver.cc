#include "erythra/solver/coarse_solver.h"

#include "erythra/mesh/forest_mesh.h"
#include "erythra/solver/cell_matrices.h"

namespace erythra {

namespace {

template <class Factors>
std::function<Vector(const Vector&)> inverse_of(const SparseMatrix& matrix) {
  return [factors = std::make_shared<Factors>(matrix)](const Vector& side) -> Vector {
    return factors->solve(side);
  };
}

}  // namespace

template <int dim>
CoarseSolver<dim>::CoarseSolver(const Space<dim>& space, int components, double unit_length)
    : own_(space), components_(components), unit_length_(unit_length) {
  if (space.mesh().communicator().sum(static_cast<double>(space.owned_count())) * components >
      (dim == 2 ? 30000 : 5000)) {
    multigrid_.emplace(space, components);
    return;
  }
  const Space<dim>& whole =
      whole_.emplace(ForestMesh<dim>::of(space.mesh()).roots(), Element::linear, space.holds());
  tsl::robin_map<Site<dim>, long, SiteHash> numbers;
  for (long node = 0; node < whole.owned_count(); ++node)
    numbers[whole.site(node)] = node;
  for (long node = 0; node < space.owned_count(); ++node)
    whole_nodes_.push_back(numbers.at(space.site(node)));
}

template <int dim>
SparseMatrix CoarseSolver<dim>::assemble(
    const std::function<Eigen::MatrixXd(std::size_t)>& cell_matrix) const {
  const Space<dim>& whole = whole_.value();
  const Eigen::Index size = whole.owned_count() * components_;
  Triplets entries;
  for (std::size_t cell = 0; cell < whole.cell_count(); ++cell) {
    const Eigen::MatrixXd matrix = cell_matrix(cell);
    const auto index = [&](int local) {
      return Eigen::Index{whole.nodes_of(cell)[local / components_]} * components_ +
             local % components_;
    };
    for (int row = 0; row < matrix.rows(); ++row)
      for (int column = 0; column < matrix.cols(); ++column)
        if (index(row) < size && index(column) < size)
          entries.emplace_back(index(row), index(column), matrix(row, column));
  }

  SparseMatrix matrix = sparse_matrix(size, size, entries);
  // Tying one node to the ground changes a compatible problem's solution only by a constant.
  if (whole.owned_count() == whole.local_count())
    matrix.diagonal().head(components_) *= 2;
  for (const auto& [node, projection] : whole.slips()) {
    const Eigen::Index first = Eigen::Index{node} * dim;
    const Tensor<dim> penalty =
        1e6 * matrix.coeff(first, first) * (Tensor<dim>::Identity() - projection);
    for (int entry = 0; entry < dim * dim; ++entry)
      matrix.coeffRef(first + entry % dim, first + entry / dim) += penalty.data()[entry];
  }
  return matrix;
}

template <int dim>
void CoarseSolver<dim>::factorise(const Coefficients<dim>& coefficients) {
  const auto cell_matrix = [&](std::size_t cell) {
    const CellMatrices<dim> own(whole_mesh(), cell, Element::linear, unit_length_);
    Eigen::MatrixXd matrix = own.symmetric(coefficients, components_);
    if (coefficients.convects())
      matrix += own.convective(coefficients);
    return matrix;
  };
  if (multigrid_)
    multigrid_->build(cell_matrix, !coefficients.convects());
  else if (whole_.value().owned_count() == 0)
    inverse_ = [](const Vector& side) { return side; };
  else if (coefficients.convects())
    inverse_ = inverse_of<Eigen::SparseLU<SparseMatrix>>(assemble(cell_matrix));
  else
    inverse_ = inverse_of<Eigen::SimplicialLDLT<SparseMatrix>>(assemble(cell_matrix));
}

template <int dim>
void CoarseSolver<dim>::solve(const FloatVector& right_side, FloatVector& solution) const {
  if (multigrid_)
    return multigrid_->cycle(right_side, solution);
  const auto count = static_cast<Eigen::Index>(whole_nodes_.size());
  Vector whole = Vector::Zero(whole_.value().owned_count() * components_);
  for (Eigen::Index node = 0; node < count; ++node)
    for (int component = 0; component < components_; ++component)
      whole[whole_nodes_[node] * components_ + component] =
          right_side[node * components_ + component];
  own_.mesh().communicator().sum(whole.data(), whole.size());
  const FloatVector result = inverse_(whole).template cast<float>();
  for (Eigen::Index node = 0; node < count; ++node)
    for (int component = 0; component < components_; ++component)
      solution[node * components_ + component] =
          result[whole_nodes_[node] * components_ + component];
}

template class CoarseSolver<2>;
template class CoarseSolver<3>;

}  // namespace erythra
