#include "erythra/solver/multigrid.h"

#include "erythra/mesh/forest_mesh.h"
#include "erythra/mesh/transfer.h"
#include "erythra/solver/chebyshev.h"

namespace erythra {

namespace {

/// Noise that depends on where a node is, and not on which rank owns it.
template <int components, int dim>
FloatVector noise(const Space<dim>& space) {
  FloatVector values(space.owned_count() * components);
  for (long node = 0; node < space.owned_count(); ++node) {
    const std::size_t hash = SiteHash()(space.site(node));
    for (int axis = 0; axis < components; ++axis)
      values[node * components + axis] =
          static_cast<float>(hash >> (16 * axis) & 0xFFFF) / 0xFFFF - 0.5F;
  }
  return values;
}

/// A column per cell, with the means of μ, m, |w| and w.
template <int dim>
using Means = Points<3 + dim>;

template <int dim>
Means<dim> means_of(const Coefficients<dim>& coefficients, const CellRule<dim>& rule) {
  const Eigen::Index cells = coefficients.diffusion.size() / rule.size();
  const auto mean = [&](const Vector& values) -> Vector {
    return values.reshaped(rule.size(), cells).transpose() *
           Eigen::Map<const Vector>(rule.weights.data(), rule.size());
  };
  Means<dim> means = Means<dim>::Zero(3 + dim, cells);
  means.row(0) = mean(coefficients.diffusion);
  if (coefficients.has_mass())
    means.row(1) = mean(coefficients.mass);
  if (coefficients.convection_dominates) {
    means.row(2) = mean(coefficients.momentum.colwise().norm());
    for (int axis = 0; axis < dim; ++axis)
      means.row(3 + axis) = mean(coefficients.momentum.row(axis));
  }
  return means;
}

/// For linear elements.
template <int dim>
Coefficients<dim> from_means(const Means<dim>& means, const Mesh<dim>& mesh, double unit_length,
                             bool convects) {
  constexpr int count = shape_count<dim>(Element::linear);
  Vector diffusion = means.row(0);
  for (Eigen::Index cell = 0; convects && cell < means.cols(); ++cell)
    diffusion[cell] += upwind_share * means(2, cell) * mesh.sketch(cell).size / unit_length;
  auto coefficients = Coefficients<dim>::of_cells(diffusion, count);
  if (convects || !means.row(1).isZero(0))
    coefficients.mass = means.row(1).replicate(count, 1).reshaped();
  if (convects) {
    coefficients.momentum =
        means.template bottomRows<dim>().replicate(count, 1).reshaped(dim, count * means.cols());
    coefficients.stabilisation = Vector::Zero(means.cols());
  }
  return coefficients;
}

}  // namespace

template <int dim, int components>
struct Multigrid<dim, components>::Level {
  void multiply(FloatVector& in, FloatVector& out, bool convects) const {
    space->template distribute<components>(in.data());
    out.setZero();
    matrix->add_product(in.data(), out.data(), convects);
    space->template collect<components>(out.data());
  }

  std::optional<Space<dim>> own_space;
  std::optional<Operator> own_matrix;
  const Space<dim>* space = nullptr;
  const Operator* matrix = nullptr;

  /// These two lead to the next coarser level.
  std::vector<Parent> parents;
  NodeWeights<float> prolongation;

  Chebyshev smoother;
  FloatVector right_side;
  FloatVector solution;
  FloatVector residual;
};

template <int dim, int components>
Multigrid<dim, components>::Multigrid(const Space<dim>& space, const Operator& finest,
                                      double unit_length)
    : unit_length_(unit_length) {
  levels_.push_back(std::make_unique<Level>());
  levels_[0]->space = &space;
  levels_[0]->matrix = &finest;
  const ForestMesh<dim>& mesh = ForestMesh<dim>::of(space.mesh());
  for (int depth = mesh.finest_level() - (space.element() == Element::linear); depth >= 0;
       --depth) {
    Level& fine = *levels_.back();
    Level& coarse = *levels_.emplace_back(std::make_unique<Level>());
    coarse.space = &coarse.own_space.emplace(
        ForestMesh<dim>::of(fine.space->mesh()).cut_back(depth), Element::linear, space.holds());
    if (depth > 0)
      coarse.matrix = &coarse.own_matrix.emplace(*coarse.space, nullptr, unit_length);
    coarse.right_side = coarse.solution =
        FloatVector::Zero(coarse.space->local_count() * components);
    fine.residual.resize(fine.space->local_count() * components);
    fine.parents = containing_cells(fine.space->mesh(), coarse.space->mesh());
    fine.prolongation = prolongation(*fine.space, *coarse.space);
  }
  coarse_solver_ =
      std::make_unique<CoarseSolver<dim>>(*levels_.back()->space, components, unit_length);
}

template <int dim, int components>
Multigrid<dim, components>::~Multigrid() = default;

template <int dim, int components>
void Multigrid<dim, components>::set_coefficients(const Coefficients<dim>& coefficients) {
  // A coarse cell gets the mean over this rank's part of it, weighted by that part's share. The
  // operator is linear in the coefficients, so the ranks' products add up to the whole cell's.
  convects_ = coefficients.convection_dominates;
  Means<dim> means = means_of(coefficients, CellRule<dim>::of(levels_[0]->space->element()));
  for (std::size_t index = 0; index + 1 < levels_.size(); ++index) {
    Level& fine = *levels_[index];
    Level& coarse = *levels_[index + 1];
    prepare_smoother(fine);
    Means<dim> coarse_means = Means<dim>::Zero(3 + dim, coarse.space->cell_count());
    for (std::size_t cell = 0; cell < fine.parents.size(); ++cell)
      coarse_means.col(fine.parents[cell].cell) += fine.parents[cell].share * means.col(cell);
    means = coarse_means;
    if (coarse.own_matrix)
      coarse.own_matrix->set_coefficients(
          from_means<dim>(means, coarse.space->mesh(), unit_length_, convects_));
  }

  const ForestMesh<dim>& roots = ForestMesh<dim>::of(levels_.back()->space->mesh());
  const ForestMesh<dim>& whole = ForestMesh<dim>::of(coarse_solver_->whole_mesh());
  if (coarse_solver_->is_repeated()) {
    Means<dim> by_tree = Means<dim>::Zero(3 + dim, whole.cell_count());
    for (std::size_t cell = 0; cell < roots.cell_count(); ++cell)
      by_tree.col(roots.cells()[cell].corner.tree) = means.col(cell);
    roots.communicator().sum(by_tree.data(), by_tree.size());
    means.resizeLike(by_tree);
    for (std::size_t cell = 0; cell < whole.cell_count(); ++cell)
      means.col(cell) = by_tree.col(whole.cells()[cell].corner.tree);
  }
  coarse_solver_->factorise(from_means<dim>(means, whole, unit_length_, convects_));
}

template <int dim, int components>
void Multigrid<dim, components>::prepare_smoother(Level& level) {
  const Space<dim>& space = *level.space;
  FloatVector diagonal = FloatVector::Zero(space.local_count() * components);
  level.matrix->add_diagonal(diagonal.data(), convects_);
  space.collect_diagonal(diagonal.data(), components);
  diagonal.conservativeResize(space.owned_count() * components);
  if (&level == levels_[0].get())
    diagonal_ = diagonal;

  const auto smoother = [&](bool convects, int degree) {
    return Chebyshev([&level, convects](FloatVector& in,
                                        FloatVector& out) { level.multiply(in, out, convects); },
                     diagonal, space.local_count() * components, degree);
  };
  constexpr double safety = 1.1;
  double highest = safety * smoother(false, 1).largest_eigenvalue(noise<components>(space),
                                                                  space.mesh().communicator());
  // Convection adds eigenvalues off the real axis, which Lanczos' method cannot see.
  if (convects_)
    highest = std::max(highest, 3.0);
  // Skewed cells spread the spectrum.
  const bool is_skewed = space.mesh().tiling().is_unstructured;
  level.smoother = smoother(convects_, is_skewed ? 2 : 1);
  level.smoother.set_range(highest / (is_skewed ? 8 : 3.5), highest);
}

template <int dim, int components>
void Multigrid<dim, components>::cycle(const FloatVector& right_side, FloatVector& solution) {
  cycle(0, right_side, solution);
}

template <int dim, int components>
void Multigrid<dim, components>::cycle(std::size_t level, const FloatVector& right_side,
                                       FloatVector& solution) {
  if (level + 1 == levels_.size()) {
    coarse_solver_->solve(right_side, solution);
    return;
  }
  Level& fine = *levels_[level];
  Level& coarse = *levels_[level + 1];
  const Eigen::Index size = fine.space->owned_count() * components;

  fine.smoother.solve(right_side, solution);
  fine.multiply(solution, fine.residual, convects_);
  fine.residual.head(size) = right_side.head(size) - fine.residual.head(size);

  coarse.right_side.setZero();
  fine.prolongation.template add_transposed<components>(fine.residual.data(),
                                                        coarse.right_side.data());
  coarse.space->template collect<components>(coarse.right_side.data());
  cycle(level + 1, coarse.right_side, coarse.solution);
  coarse.space->template distribute<components>(coarse.solution.data());
  fine.prolongation.template add_product<components>(coarse.solution.data(), solution.data());

  fine.smoother.improve(right_side, solution);
}

template class Multigrid<2, 1>;
template class Multigrid<3, 1>;
template class Multigrid<2, 2>;
template class Multigrid<3, 3>;

}  // namespace erythra
