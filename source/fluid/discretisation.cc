#include "erythra/fluid/discretisation.h"

#include "erythra/mesh/point_values.h"
#include "erythra/solver/cell_operator.h"

#include <cmath>

namespace erythra {

template <int dim>
Discretisation<dim>::Discretisation(const FluidProblem<dim>& fluid_problem,
                                    const std::shared_ptr<const Mesh<dim>>& mesh)
    : problem(fluid_problem),
      holds_flow_rate(problem.flow.held_flow_rate().has_value()),
      velocity(mesh, problem.velocity_element, problem.boundaries.holds()),
      pressure(mesh, problem.pressure_element),
      unknown_count(std::lround(mesh->communicator().sum(static_cast<double>(size())))),
      point_volumes(mesh->cell_count() * points_per_cell()),
      cell_sizes(mesh->cell_count()),
      opening_points(face_points<dim>(*mesh, velocity.element(),
                                      [&](int boundary) {
                                        return problem.boundaries.is_open(boundary) ||
                                               problem.boundaries.flow_rate(boundary, 0);
                                      })),
      divergence_source(Vector::Zero(pressure.local_count())),
      velocity_volumes(Vector::Zero(velocity.local_count())),
      pressure_volumes(Vector::Zero(pressure.local_count())),
      unit_pressure(Vector::Ones(pressure.owned_count())),
      is_steady_(problem.boundaries.signals(0).size() == 0) {
  const CellRule<dim>& rule = CellRule<dim>::of(velocity.element());
  const double unit_volume = problem.unit_volume();
  for (std::size_t cell = 0; cell < mesh->cell_count(); ++cell) {
    const CellMap<dim> map(*mesh, cell, velocity.element());
    for (int point = 0; point < rule.size(); ++point)
      point_volumes[cell * rule.size() + point] = map.volume(point) / unit_volume;
    cell_sizes[cell] = mesh->sketch(cell).size / problem.unit_length;
  }
  for (const auto& [space, volumes] :
       {std::pair{&velocity, &velocity_volumes}, {&pressure, &pressure_volumes}}) {
    Eigen::MatrixXd shapes(space->nodes_per_cell(), rule.size());
    for (int point = 0; point < rule.size(); ++point)
      shapes.col(point) = shape_values(space->element(), rule.points[point]);
    const Eigen::MatrixXd tested =
        shapes *
        Eigen::Map<const Eigen::MatrixXd>(point_volumes.data(), rule.size(), mesh->cell_count());
    for (Eigen::Index entry = 0; entry < tested.size(); ++entry)
      (*volumes)[space->nodes_of(0)[entry]] += tested.data()[entry];
  }
  volume = mesh->communicator().sum(point_volumes.sum());
  if (pressure.element() == Element::discontinuous_linear)
    unit_pressure.reshaped(dim + 1, mesh->cell_count()).bottomRows(dim).setZero();

  first_walls_ = evaluate_walls(0);
  first_load_ = evaluate_load(0);
  if (problem.flow.is_developed() && problem.boundaries.is_plain() && problem.is_uniform() &&
      velocity.element() == Element::quadratic)
    sustain_undisturbed_flow();
}

template <int dim>
Vector Discretisation<dim>::wall_velocity(double time) const {
  return is_steady_ ? first_walls_ : evaluate_walls(time);
}

template <int dim>
Vector Discretisation<dim>::load(double time) const {
  return is_steady_ ? first_load_ : evaluate_load(time);
}

template <int dim>
Vector Discretisation<dim>::evaluate_walls(double time) const {
  const Boundaries<dim>& boundaries = problem.boundaries;
  Vector local = Vector::Zero(velocity.local_count() * dim);
  for (long node = velocity.fixed_start(); node < velocity.hanging_start(); ++node)
    local.segment<dim>(node * dim) =
        boundaries.velocity(velocity.boundary_of(node), velocity.position(node), time);

  // An interpolated profile is scaled until it carries the flow rate exactly.
  velocity.template distribute<dim>(local.data());
  Vector inflows = Vector::Zero(boundaries.size());
  for (const FacePoint<dim>& point : opening_points)
    inflows[point.boundary] -=
        velocity.template value<dim>(local, point.place).dot(point.normal) * point.area;
  mesh().communicator().sum(inflows.data(), inflows.size());
  for (int boundary = 0; boundary < boundaries.size(); ++boundary) {
    const double wanted = boundaries.flow_rate(boundary, time).value_or(0);
    for (long node = velocity.fixed_start();
         wanted * inflows[boundary] > 0 && node < velocity.hanging_start(); ++node)
      if (velocity.boundary_of(node) == boundary)
        local.segment<dim>(node * dim) *= wanted / inflows[boundary];
  }
  return local.segment(velocity.fixed_start() * dim,
                       (velocity.hanging_start() - velocity.fixed_start()) * dim);
}

template <int dim>
Vector Discretisation<dim>::evaluate_load(double time) const {
  const double unit = problem.unit_length;
  Vector local;
  if (problem.flow.has_uniform_force()) {
    local = (unit * unit * problem.flow.body_force(Point<dim>::Zero(), time) *
             velocity_volumes.transpose())
                .reshaped();
  } else {
    Points<dim> forces(dim, point_volumes.size());
    for (std::size_t cell = 0, index = 0; cell < mesh().cell_count(); ++cell) {
      const CellMap<dim> map(mesh(), cell, velocity.element());
      for (int point = 0; point < points_per_cell(); ++point, ++index)
        forces.col(index) =
            unit * unit * point_volumes[index] * problem.flow.body_force(map.position(point), time);
    }
    local = tested_at_points(velocity, forces);
  }

  for (const FacePoint<dim>& point : opening_points) {
    if (!problem.boundaries.is_open(point.boundary))
      continue;
    const Point<dim> force = -problem.boundaries.pressure(point.boundary, time) * point.area /
                             (problem.viscosity * problem.unit_volume(-2)) * point.normal;
    const ShapeValues<dim> shapes = shape_values(velocity.element(), point.place.at);
    for (int shape = 0; shape < shapes.size(); ++shape)
      local.segment<dim>(Eigen::Index{velocity.nodes_of(point.place.cell)[shape]} * dim) +=
          shapes[shape] * force;
  }
  return local;
}

/// Coarse or curved cells cannot hold a channel's profile exactly, and their error in the pressure
/// drop would hide a body's share of it. So the sources are those that the interpolated flow needs.
template <int dim>
void Discretisation<dim>::sustain_undisturbed_flow() {
  const Vector flow = undisturbed_velocity();
  CellOperator<dim, double> matrix(velocity, &pressure, problem.unit_length);
  matrix.set_coefficients({Vector::Ones(point_volumes.size())});
  first_load_.setZero();
  matrix.add_velocity_terms(flow.data(), first_load_.data(), divergence_source.data());
  missing_flow_rate =
      problem.flow.body_force(Point<dim>::Zero(), 0)[0] * problem.domain.conductance().value() -
      flow_rate(flow);
}

template <int dim>
Vector Discretisation<dim>::undisturbed_velocity() const {
  Vector local = Vector::Zero(velocity.local_count() * dim);
  local.segment(velocity.fixed_start() * dim, first_walls_.size()) = first_walls_;
  for (long node = 0; node < velocity.owned_count(); ++node)
    local.segment<dim>(node * dim) = problem.flow.velocity(velocity.position(node), 0);
  velocity.template distribute<dim>(local.data());
  return local;
}

template <int dim>
double Discretisation<dim>::flow_rate(const Vector& local_velocity) const {
  const double integral =
      mesh().communicator().sum(as_points<dim>(local_velocity).row(0).dot(velocity_volumes));
  return integral * problem.unit_volume() / problem.domain.bounds().sizes()[0] + missing_flow_rate;
}

template struct Discretisation<2>;
template struct Discretisation<3>;

}  // namespace erythra
