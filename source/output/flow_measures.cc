#include "erythra/output/flow_measures.h"

#include "erythra/base/error.h"
#include "erythra/base/gauss.h"
#include "erythra/fluid/thinning.h"
#include "erythra/mesh/cell_map.h"
#include "erythra/output/excerpt.h"
#include "erythra/output/interiors.h"

#include <cmath>

namespace erythra {

namespace {

/// The integrals over each boundary, a column each.
template <int dim>
struct BoundarySums {
  BoundarySums(const FluidState<dim>& state, const std::function<bool(int)>& is_wanted) {
    const Discretisation<dim>& spaces = *state.discretisation;
    const FluidProblem<dim>& problem = spaces.problem;
    const Vector velocity = state.velocity();
    const Vector pressure = state.pressure();
    sums.setZero(3 + dim, problem.boundaries.size());
    sums.template bottomRows<dim>() = state.wall_forces;
    for (const FacePoint<dim>& point :
         face_points(spaces.mesh(), spaces.velocity.element(), is_wanted)) {
      const double local_pressure = spaces.pressure.template value<1>(pressure, point.place)[0];
      auto own = sums.col(point.boundary);
      own.template head<3>() +=
          point.area *
          Point<3>(1, spaces.velocity.template value<dim>(velocity, point.place).dot(point.normal),
                   local_pressure);
      if (problem.boundaries.holds()[point.boundary] >= Hold::given)
        continue;
      const Tensor<dim> gradient = gradient_at(spaces.velocity, velocity, point.place);
      const double viscosity =
          problem.viscosity *
          (problem.viscosity_factor ? (*problem.viscosity_factor)(point.position, 0)[0] : 1) *
          (problem.thinning != nullptr
               ? problem.thinning->factor(spaces.velocity, velocity, point.place)
               : 1);
      own.template tail<dim>() +=
          point.area * (local_pressure * point.normal -
                        viscosity * (gradient + gradient.transpose()) * point.normal);
    }
    spaces.mesh().communicator().sum(sums.data(), sums.size());
    if (problem.domain.is_axisymmetric())
      sums.row(4).setZero();
  }

  double area(int boundary) const { return sums(0, boundary); }
  double outflow(int boundary) const { return sums(1, boundary); }
  double pressure(int boundary) const { return sums(2, boundary) / area(boundary); }

  Points<3 + dim> sums;
};

/// The flow rate, and the pressure drop from the inlets to the outlets.
template <int dim>
Point<2> throughput(const FluidState<dim>& state) {
  const Discretisation<dim>& spaces = *state.discretisation;
  const FluidProblem<dim>& problem = spaces.problem;
  const Boundaries<dim>& boundaries = problem.boundaries;
  const Box<dim> bounds = problem.domain.bounds();
  if (problem.domain.is_periodic(0))
    return {spaces.flow_rate(state.velocity()),
            problem.viscosity * bounds.sizes()[0] *
                (problem.flow.body_force(bounds.center(), state.time)[0] +
                 state.scaled_drive() / std::pow(problem.unit_length, 2))};

  const bool is_straight = problem.domain.is_straight();
  const auto is_named_end = [&](int boundary) {
    return boundaries.is_inlet(boundary) || boundaries.is_outlet(boundary);
  };
  const BoundarySums<dim> sums(
      state, [&](int boundary) { return !is_straight || is_named_end(boundary); });
  // Ends with other names count by the way that the fluid takes.
  const double least_flow = 1e-3 * sums.sums.row(1).cwiseAbs().maxCoeff();
  Point<3> in = Point<3>::Zero();
  Point<3> out = Point<3>::Zero();
  for (int boundary = 0; boundary < boundaries.size(); ++boundary)
    if (is_named_end(boundary) ||
        (std::abs(sums.outflow(boundary)) > least_flow && !problem.domain.is_side_port(boundary)))
      ((is_named_end(boundary) ? boundaries.is_inlet(boundary) : sums.outflow(boundary) < 0)
           ? in
           : out) += sums.sums.col(boundary).template head<3>();
  return {is_straight ? spaces.flow_rate(state.velocity()) : -in[1],
          in[0] * out[0] > 0 ? in[2] / in[0] - out[2] / out[0] : 0};
}

}  // namespace

template <int dim>
Measures measure_flow(const View<dim>& view) {
  const Discretisation<dim>& spaces = *view.fluid.discretisation;
  Point<3> totals = Point<3>::Zero();
  if (view.surroundings() != nullptr)
    totals = view.surroundings()->flow().record().columns("totals", 3).col(0);
  else if (view.has_flow)
    totals << throughput(view.fluid), view.fluid.mean_speed(view.fluid.velocity());
  Measures measures;
  measures.add("step_size", view.step_size);
  measures.add("unknowns", view.has_flow ? static_cast<double>(spaces.unknown_count) : 0);
  measures.add("iterations", static_cast<double>(view.iterations));
  measures.add("flow_rate", totals[0]);
  measures.add("pressure_drop", totals[1]);
  measures.add("cells", view.has_flow ? static_cast<double>(spaces.mesh().total_cell_count()) : 0);
  measures.add("rms_speed", totals[2]);
  return measures;
}

template <int dim>
Record stored_flow(const View<dim>& view) {
  Record record = flow_record(view.fluid);
  const Measures flow = measure_flow(view);
  const Point<3> totals(flow["flow_rate"], flow["pressure_drop"], flow["rms_speed"]);
  record.put("totals", totals.data(), totals.size());
  return record;
}

template <int dim>
NamedMeasures measure_boundaries(const View<dim>& view) {
  const Boundaries<dim>& boundaries = view.fluid.discretisation->problem.boundaries;
  if (boundaries.is_plain() || !view.has_flow)
    return {};
  const BoundarySums<dim> sums(view.fluid, [](int) { return true; });
  NamedMeasures rows;
  for (int boundary = 0; boundary < boundaries.size(); ++boundary) {
    if (boundaries.name(boundary).empty() ||
        (view.domain().is_axisymmetric() && boundaries.name(boundary) == axis_name))
      continue;
    Measures& measures = rows.emplace_back(boundaries.name(boundary), Measures()).second;
    measures.add("outflow", sums.outflow(boundary));
    measures.add("pressure", sums.pressure(boundary));
    measures.add_vector("force_", padded<dim>(sums.sums.col(boundary).template tail<dim>()));
  }
  return rows;
}

template <int dim>
Point<dim> velocity_at(const FluidState<dim>& fluid, const Point<dim>& position) {
  const Mesh<dim>& mesh = fluid.discretisation->mesh();
  const Vector velocity = fluid.velocity();
  Point<dim> value = Point<dim>::Zero();
  if (const auto place = mesh.find(mesh.tiling().locate(position)))
    value = fluid.discretisation->velocity.template value<dim>(velocity, *place);
  mesh.communicator().sum(value.data(), dim);
  return value;
}

template <int dim>
std::pair<double, double> inside_bodies(const View<dim>& view, const SurfaceSet<dim>& surfaces,
                                        const Point<dim>& position) {
  std::pair<double, double> result{0, 1};
  for (const auto& [body, shift] : surfaces.near(Box<dim>(position)))
    if (surfaces[body].closest(position - shift).distance < 0)
      result = {result.first + view.bodies[body]->inner_pressure(view.states[body]),
                view.bodies[body]->inner_viscosity()};
  return result;
}

template <int dim>
NamedMeasures measure_probes(const View<dim>& view) {
  if (view.probes.empty() || !view.has_flow)
    return {};
  const Discretisation<dim>& spaces = *view.fluid.discretisation;
  const Vector velocity = view.fluid.velocity();
  const Vector pressure = view.fluid.pressure();
  const auto near = Excerpt<dim>::in_mesh(view);
  Interiors<dim> interiors(near.view());
  NamedMeasures rows;
  for (const auto& [name, position] : view.probes) {
    Point<dim + 1> values = Point<dim + 1>::Zero();
    if (const auto place = spaces.mesh().find(spaces.mesh().tiling().locate(position - view.frame)))
      values << spaces.velocity.template value<dim>(velocity, *place),
          spaces.pressure.template value<1>(pressure, *place)[0] +
              interiors.at(position - view.frame).first;
    view.communicator().sum(values.data(), values.size());
    values += view.background(position - view.frame);
    Measures& measures = rows.emplace_back(name, Measures()).second;
    measures.add_vector("v", padded<dim>(values.template head<dim>()));
    measures.add("pressure", values[dim]);
  }
  return rows;
}

template <int dim>
Measures measure_errors(const View<dim>& view, const ExactSolution<dim>& exact) {
  const Discretisation<dim>& spaces = *view.fluid.discretisation;
  const Mesh<dim>& mesh = spaces.mesh();
  const Vector velocity = view.fluid.velocity();
  const Vector pressure = view.fluid.pressure();
  const auto near = Excerpt<dim>::in_mesh(view);
  Interiors<dim> interiors(near.view());

  // The elements are too good at their own Gauss points, so this rule has one more. A simplex is a
  // collapsed cube.
  const std::vector<GaussPoint> line = gauss_rule(4);
  Point<5> sums = Point<5>::Zero();
  for (std::size_t cell = 0; cell < mesh.cell_count(); ++cell) {
    const CellMap<dim> map(mesh, cell, spaces.velocity.element());
    const ShapeVectors<dim> nodal = spaces.velocity.vectors_of(velocity, cell);
    const double step = 1e-4 * spaces.cell_sizes[cell] * spaces.problem.unit_length;
    for (int index = 0; index < power(4, dim); ++index) {
      Point<dim> at = Point<dim>::Zero();
      double weight = 1;
      for (int axis = 0; axis < dim; ++axis) {
        const double room = mesh.reference().is_simplex ? 1 - at.sum() : 1;
        at[axis] = room * line[digit(index, axis, 4)].position;
        weight *= room * line[digit(index, axis, 4)].weight;
      }
      const Tensor<dim> jacobian = map.jacobian_at(at);
      const Point<dim> position = map.position_at(at) + view.frame;
      weight *= jacobian.determinant() * mesh.tiling().girth(position);
      sums[0] += weight;
      if (exact.velocity) {
        Tensor<dim> slopes = Tensor<dim>(nodal.lazyProduct(
                                 shape_gradients(spaces.velocity.element(), at).transpose())) *
                             jacobian.inverse();
        for (int axis = 0; axis < dim; ++axis)
          slopes.col(axis) -=
              (exact.velocity(position + step * Point<dim>::Unit(axis), view.time) -
               exact.velocity(position - step * Point<dim>::Unit(axis), view.time)) /
              (2 * step);
        sums[1] += weight * (spaces.velocity.template value<dim>(velocity, {cell, at}) -
                             exact.velocity(position, view.time))
                                .squaredNorm();
        sums[2] += weight * slopes.squaredNorm();
      }
      if (exact.pressure) {
        const double error = spaces.pressure.template value<1>(pressure, {cell, at})[0] +
                             interiors.at(position - view.frame).first -
                             exact.pressure(position, view.time);
        sums.tail<2>() += weight * Point<2>(error, error * error);
      }
    }
  }
  view.communicator().sum(sums.data(), sums.size());
  if (!sums.allFinite())
    throw RunFailure(
        "The exact solution is not finite everywhere.\n  Correct its formulas in subsection "
        "Study.");
  sums /= double{sums[0]};

  Measures errors;
  if (exact.velocity) {
    errors.add("velocity", std::sqrt(sums[1]));
    errors.add("gradient", std::sqrt(sums[2]));
  }
  if (exact.pressure)
    errors.add("pressure", std::sqrt(std::max(0.0, sums[4] - sums[3] * sums[3])));
  return errors;
}

template Point<2> velocity_at(const FluidState<2>&, const Point<2>&);
template Point<3> velocity_at(const FluidState<3>&, const Point<3>&);
template Measures measure_flow(const View<2>&);
template Measures measure_flow(const View<3>&);
template Record stored_flow(const View<2>&);
template Record stored_flow(const View<3>&);
template NamedMeasures measure_boundaries(const View<2>&);
template NamedMeasures measure_boundaries(const View<3>&);
template NamedMeasures measure_probes(const View<2>&);
template NamedMeasures measure_probes(const View<3>&);
template std::pair<double, double> inside_bodies(const View<2>&, const SurfaceSet<2>&,
                                                 const Point<2>&);
template std::pair<double, double> inside_bodies(const View<3>&, const SurfaceSet<3>&,
                                                 const Point<3>&);
template Measures measure_errors(const View<2>&, const ExactSolution<2>&);
template Measures measure_errors(const View<3>&, const ExactSolution<3>&);

}  // namespace erythra
