#include "erythra/fluid/inertia.h"

#include "erythra/mesh/point_values.h"

#include <algorithm>

namespace erythra {

template <int dim>
Coefficients<dim> coefficients_for(const Discretisation<dim>& spaces, const Materials& materials,
                                   const Inertia& inertia) {
  Coefficients<dim> result{materials.viscosity};
  if (!inertia.exists())
    return result;
  const FluidProblem<dim>& problem = spaces.problem;
  const double scale = problem.density * problem.unit_length / problem.viscosity;
  result.mass =
      (inertia.weight > 0 ? scale * problem.unit_length / inertia.weight : 0) * materials.density;
  if (!inertia.convects)
    return result;

  result.momentum =
      vectors_at_points<dim>(spaces.velocity, materials.has_background
                                                  ? inertia.carrier + materials.background
                                                  : inertia.carrier) *
      (scale * materials.density).asDiagonal();
  result.stabilisation.resize(spaces.cell_sizes.size());
  const int count = spaces.points_per_cell();
  const double reach = problem.domain.narrowest_width() / problem.unit_length;
  double dominance = 0;
  for (Eigen::Index cell = 0; cell < spaces.cell_sizes.size(); ++cell) {
    const double momentum = std::sqrt(
        result.momentum.middleCols(cell * count, count).colwise().squaredNorm().maxCoeff());
    const double viscosity = materials.viscosity.segment(cell * count, count).mean();
    const double mass = result.mass.segment(cell * count, count).maxCoeff();
    const double size = spaces.cell_sizes[cell];
    // The viscosity along the stream that damps wiggles of the size of a cell, less what the fluid
    // has itself.
    const double missing = momentum * size / 6 - viscosity;
    result.stabilisation[cell] = missing > 0 ? missing / (momentum * momentum) : 0;

    // Convection over the rest, for the wave that it affects most.
    const double wave =
        std::clamp(std::sqrt(mass / viscosity), pi / reach, std::max(2 / size, pi / reach));
    dominance = std::max(dominance, momentum * wave / (mass + viscosity * wave * wave));
  }
  result.convection_dominates = spaces.mesh().communicator().maximum(dominance) > 1;
  return result;
}

template <int dim>
SparseMatrix opening_matrix(const Discretisation<dim>& spaces, const Materials& materials,
                            const Inertia& inertia) {
  const FluidProblem<dim>& problem = spaces.problem;
  const Space<dim>& space = spaces.velocity;
  Triplets entries;
  for (const FacePoint<dim>& point : spaces.opening_points) {
    if (!problem.boundaries.is_open(point.boundary))
      continue;
    const auto& [cell, at] = point.place;
    const Point<dim>& normal = point.normal;
    const double area = point.area / problem.unit_volume(-1);
    const double viscosity =
        materials.viscosity.segment(cell * spaces.points_per_cell(), spaces.points_per_cell())
            .mean();
    const ShapeValues<dim> values = shape_values(space.element(), at);
    const ShapeVectors<dim> gradients =
        problem.unit_length *
        CellMap<dim>(spaces.mesh(), cell, space.element()).jacobian_at(at).inverse().transpose() *
        shape_gradients(space.element(), at);

    // An inlet keeps the pressure that it is given, and is damped only along itself.
    Tensor<dim> damping =
        Tensor<dim>::Identity() -
        (problem.boundaries.is_inlet(point.boundary) ? 1 : 0) * normal * normal.transpose();
    const double inflow =
        inertia.convects ? -space.template value<dim>(inertia.carrier, point.place).dot(normal) : 0;
    damping *=
        std::max(0.0, inflow) * problem.density * problem.unit_length / problem.viscosity / 2;

    for (int column = 0; column < values.size(); ++column) {
      // Adding μ n ∇·u, which is zero, leaves only derivatives along the boundary, and keeps the
      // operator positive.
      Point<dim> divergence = gradients.col(column);
      if (problem.domain.is_axisymmetric())
        divergence[1] += values[column] * problem.unit_length / point.position[1];
      const Tensor<dim> block = viscosity * (normal * divergence.transpose() -
                                             gradients.col(column) * normal.transpose()) +
                                values[column] * damping;
      for (int row = 0; row < values.size(); ++row)
        for (int entry = 0; std::abs(values[row]) > 1e-12 && entry < dim * dim; ++entry)
          entries.emplace_back(space.nodes_of(cell)[row] * dim + entry % dim,
                               space.nodes_of(cell)[column] * dim + entry / dim,
                               area * values[row] * block.data()[entry]);
    }
  }
  return entries.empty()
             ? SparseMatrix()
             : sparse_matrix(space.local_count() * dim, space.local_count() * dim, entries);
}

template Coefficients<2> coefficients_for(const Discretisation<2>&, const Materials&,
                                          const Inertia&);
template Coefficients<3> coefficients_for(const Discretisation<3>&, const Materials&,
                                          const Inertia&);
template SparseMatrix opening_matrix(const Discretisation<2>&, const Materials&, const Inertia&);
template SparseMatrix opening_matrix(const Discretisation<3>&, const Materials&, const Inertia&);

}  // namespace erythra
