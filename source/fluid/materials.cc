#include "erythra/fluid/materials.h"

#include "erythra/base/error.h"
#include "erythra/mesh/cell_map.h"

#include <fmt/ranges.h>

#include <algorithm>

namespace erythra {

namespace {

/// For each quadrature point, the fraction of its part of the cell that lies inside the surface.
template <int dim>
Vector inside_fractions(const Space<dim>& space, std::size_t cell, const Box<dim>& bounds,
                        const Facets<dim>& facets, const Point<dim>& shift) {
  const CellRule<dim>& rule = CellRule<dim>::of(space.element());
  const double distance = facets.closest(bounds.center() - shift).distance;
  if (std::abs(distance) > bounds.diagonal().norm() / 2)
    return Vector::Constant(rule.size(), distance < 0 ? 1 : 0);

  const CellMap<dim> map(space.mesh(), cell, space.element());
  const Tensor<dim> sides = map.jacobian_at(space.mesh().reference().centre());
  return Vector::NullaryExpr(rule.size(), [&](Eigen::Index point) {
    const Foot<dim> foot = facets.closest(map.position_at(rule.parts[point].center()) - shift);
    // A ramp with the mean and the variance of a plane's exact cut through the part.
    const double depth =
        (sides.transpose() * foot.normal).cwiseProduct(rule.parts[point].sizes()).norm();
    return std::clamp(0.5 - foot.distance / depth, 0.0, 1.0);
  });
}

template <int dim>
void apply_factor(const Space<dim>& space, const Field<dim>& factor, Vector& viscosity) {
  const int count = CellRule<dim>::of(space.element()).size();
  for (std::size_t cell = 0; cell < space.cell_count(); ++cell) {
    const CellMap<dim> map(space.mesh(), cell, space.element());
    for (int point = 0; point < count; ++point) {
      const double value = factor(map.position(point), 0)[0];
      if (!(value > 0 && std::isfinite(value)))
        throw RunFailure(
            fmt::format("Fluid/Viscosity factor is {} at ({:.4g}).\n  Correct the formula: it must "
                        "be positive.",
                        value, fmt::join(map.position(point), ", ")));
      viscosity[cell * count + point] *= value;
    }
  }
}

}  // namespace

template <int dim>
Materials materials_on(const Discretisation<dim>& spaces, const SurfaceSet<dim>& surfaces,
                       const std::vector<Jump>& jumps) {
  const Mesh<dim>& mesh = spaces.mesh();
  const int count = spaces.points_per_cell();
  const bool thins = spaces.problem.thinning != nullptr;
  const auto matters = [&](const Jump& jump) {
    return jump.fluidity != 0 || jump.density != 0 || jump.weight != 0 ||
           (thins && jump.encloses_other_fluid);
  };
  Vector fluidity = Vector::Ones(spaces.point_volumes.size());
  Vector density = fluidity;
  Vector weight = Vector::Zero(spaces.problem.gravity.isZero(0) ? 0 : density.size());
  Vector outer = Vector::Ones(thins ? density.size() : 0);
  const bool has_jumps = std::any_of(jumps.begin(), jumps.end(), matters);
  for (std::size_t cell = 0; has_jumps && cell < mesh.cell_count(); ++cell) {
    const Box<dim> bounds = mesh.sketch(cell).bounds();
    for (const auto& [surface, shift] : surfaces.near(bounds))
      if (matters(jumps[surface])) {
        const Vector fractions =
            inside_fractions(spaces.velocity, cell, bounds, surfaces[surface], shift);
        fluidity.segment(cell * count, count) += jumps[surface].fluidity * fractions;
        density.segment(cell * count, count) += jumps[surface].density * fractions;
        if (thins && jumps[surface].encloses_other_fluid)
          outer.segment(cell * count, count) -= fractions;
        if (jumps[surface].weight != 0)
          weight.segment(cell * count, count) += jumps[surface].weight * fractions;
      }
  }

  // The ramps of two surfaces that nearly touch can overlap, and must not exceed either inside.
  double least = 1;
  for (const Jump& jump : jumps)
    least = std::min(least, 1 + jump.fluidity);
  Materials materials{fluidity.cwiseMax(least).cwiseInverse(), density.cwiseMax(0), weight};
  if (thins)
    materials.outer_share = outer.cwiseProduct(materials.viscosity).cwiseMax(0).cwiseMin(1);
  if (const auto& factor = spaces.problem.viscosity_factor)
    mesh.communicator().all_or_fail(
        [&] { apply_factor(spaces.velocity, *factor, materials.viscosity); });
  return materials;
}

template Materials materials_on(const Discretisation<2>&, const SurfaceSet<2>&,
                                const std::vector<Jump>&);
template Materials materials_on(const Discretisation<3>&, const SurfaceSet<3>&,
                                const std::vector<Jump>&);

}  // namespace erythra
