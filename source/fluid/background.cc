#include "erythra/fluid/background.h"

#include <algorithm>
#include <cmath>

#include "erythra/fluid/base_flow.h"
#include "erythra/mesh/point_values.h"
#include "erythra/solver/cell_operator.h"

namespace erythra {

namespace {

template <int dim>
WallDistance<dim> nearest_wall(const Domain<dim>& domain, const Point<dim>& position,
                               double reach) {
  WallDistance<dim> nearest{reach, Point<dim>::UnitX(), -1};
  for (const WallDistance<dim>& wall : domain.walls_near(position, reach))
    if (wall.distance < nearest.distance)
      nearest = wall;
  return nearest;
}

/// Brinkman's friction lets a flow in by a depth that the cell can resolve. Starting it that much
/// before the wall makes it second order (Hester, Vasil and Burns, J. Comput. Phys. 430, 2021).
/// Further in it is much stronger, or a pressure would drive the fluid through the solid.
template <int dim>
Vector wall_friction(const Discretisation<dim>& spaces, const Point<dim>& frame,
                     double frame_speed) {
  const FluidProblem<dim>& problem = spaces.problem;
  const Domain<dim>& domain = problem.surroundings->domain();
  const CellRule<dim>& rule = CellRule<dim>::of(spaces.velocity.element());
  Vector friction = Vector::Zero(spaces.point_volumes.size());
  for (std::size_t cell = 0; cell < spaces.mesh().cell_count(); ++cell) {
    const Box<dim> bounds = spaces.mesh().sketch(cell).bounds().translated(frame);
    const double resolved = bounds.sizes().maxCoeff() / 4;
    const double depth =
        resolved / std::sqrt(1 + problem.density * frame_speed * resolved / problem.viscosity);
    const double solid = std::max(1.0, 1000 * std::pow(depth / resolved, 2));
    const double reach = bounds.diagonal().norm() / 2 + depth;
    const double central = nearest_wall<dim>(domain, bounds.center(), reach).distance;
    for (int point = 0; central < reach && point < rule.size(); ++point) {
      const Box<dim>& part = rule.parts[point];
      const WallDistance<dim> wall =
          central < -reach
              ? WallDistance<dim>{central, Point<dim>::UnitX(), -1}
              : nearest_wall<dim>(domain, bounds.min() + bounds.sizes().cwiseProduct(part.center()),
                                  2 * resolved + depth);
      const double ramp =
          bounds.sizes().cwiseProduct(part.sizes()).cwiseProduct(wall.normal).norm();
      const auto share_beyond = [&](double level) {
        return std::clamp(0.5 - (wall.distance - level) / ramp, 0.0, 1.0);
      };

      friction[cell * rule.size() + point] = share_beyond(depth) *
                                             std::pow(solid, share_beyond(-resolved)) *
                                             std::pow(problem.unit_length / depth, 2);
    }
  }
  return friction;
}

}  // namespace

template <int dim>
void add_background(const Discretisation<dim>& spaces, const Point<dim>& frame,
                    const Inertia& inertia, Materials& materials) {
  const Space<dim>& space = spaces.velocity;
  const BaseFlow<dim>& flow = spaces.problem.surroundings->flow();
  materials.background.setZero(space.local_count() * dim);
  for (long node = 0; node < space.hanging_start(); ++node)
    if (node < space.owned_count() || node >= space.fixed_start())
      materials.background.segment<dim>(node * dim) = flow.velocity(space.position(node) + frame);
  space.template distribute<dim>(materials.background.data());
  materials.friction = wall_friction(spaces, frame, inertia.frame_velocity.norm());
  materials.has_background = true;
  materials.has_friction = spaces.mesh().communicator().any(!materials.friction.isZero(0));
}

template <int dim>
Vector background_load(const Discretisation<dim>& spaces, const Materials& materials,
                       const Inertia& inertia) {
  const FluidProblem<dim>& problem = spaces.problem;
  Coefficients<dim> coefficients{materials.viscosity.array() - 1};
  if (inertia.convects) {
    const Points<dim> disturbance = vectors_at_points(spaces.velocity, inertia.carrier).colwise() +
                                    inertia.frame_velocity.head<dim>();
    coefficients.mass.setZero(disturbance.cols());
    coefficients.stabilisation.setZero(spaces.cell_sizes.size());
    coefficients.momentum = problem.density * problem.unit_length / problem.viscosity *
                            (disturbance * materials.density.asDiagonal() +
                             vectors_at_points(spaces.velocity, materials.background) *
                                 (materials.density.array() - 1).matrix().asDiagonal());
  }
  CellOperator<dim, double> matrix(spaces.velocity, &spaces.pressure, problem.unit_length);
  matrix.set_coefficients(coefficients);
  Vector force = Vector::Zero(materials.background.size());
  Vector divergence = Vector::Zero(spaces.pressure.local_count());
  matrix.add_velocity_terms(materials.background.data(), force.data(), divergence.data());
  return -force;
}

template void add_background(const Discretisation<2>&, const Point<2>&, const Inertia&, Materials&);
template void add_background(const Discretisation<3>&, const Point<3>&, const Inertia&, Materials&);
template Vector background_load(const Discretisation<2>&, const Materials&, const Inertia&);
template Vector background_load(const Discretisation<3>&, const Materials&, const Inertia&);

}  // namespace erythra
