#include "erythra/output/field_measures.h"

#include <cmath>

#include "erythra/base/error.h"
#include "erythra/base/gauss.h"

namespace erythra {

template <int dim>
Measures measure_field(const FieldState<dim>& field) {
  Measures measures;
  measures.add("current", field.voltage / field.resistance);
  measures.add("resistance", field.resistance);
  measures.add("resistance_change", field.resistance_change);
  measures.add("voltage", field.voltage);
  measures.add("estimated_error", field.error);
  measures.add("cells", static_cast<double>(field.space->mesh().total_cell_count()));
  measures.add("unknowns", static_cast<double>(field.unknown_count));
  measures.add("iterations", static_cast<double>(field.iterations));
  return measures;
}

Measures measure_pulse(const Pulse& pulse) {
  Measures measures;
  measures.add("pulse_height", pulse.peak()[1]);
  measures.add("pulse_time", pulse.peak()[0]);
  if (const auto width = pulse.width())
    measures.add("pulse_width", *width);
  return measures;
}

template <int dim>
NamedMeasures measure_probes(const FieldState<dim>& field, const std::vector<Probe<dim>>& probes) {
  const Mesh<dim>& mesh = field.space->mesh();
  NamedMeasures rows;
  for (const auto& [name, position] : probes) {
    Point<1 + dim> values = Point<1 + dim>::Zero();
    if (const auto place = mesh.find(mesh.tiling().locate(position - field.frame)))
      values = field.at({mesh, place->cell, field.space->element()}, *place);
    mesh.communicator().sum(values.data(), values.size());
    Measures& measures = rows.emplace_back(name, Measures()).second;
    measures.add("potential", values[0]);
    measures.add_vector("field_", padded<dim>(values.template tail<dim>()));
  }
  return rows;
}

template <int dim>
Measures measure_errors(const FieldState<dim>& field,
                        const std::function<double(const Point<dim>&, double)>& exact) {
  const Mesh<dim>& mesh = field.space->mesh();
  // The elements are too good at their own Gauss points, so this rule has one more.
  const std::vector<GaussPoint> line = gauss_rule(4);
  Point<3> sums = Point<3>::Zero();
  for (std::size_t cell = 0; cell < mesh.cell_count(); ++cell) {
    const CellMap<dim> map(mesh, cell, field.space->element());
    const double step = 1e-4 * mesh.sketch(cell).size;
    for (int index = 0; index < power(4, dim); ++index) {
      const Point<dim> at = Point<dim>::NullaryExpr(
          [&](Eigen::Index axis) { return line[digit(index, axis, 4)].position; });
      const Point<dim> position = map.position_at(at) + field.frame;
      double weight = map.jacobian_at(at).determinant() * mesh.tiling().girth(position);
      Point<1 + dim> error = field.at(map, {cell, at});
      error[0] -= exact(position, field.time);
      for (int axis = 0; axis < dim; ++axis) {
        weight *= line[digit(index, axis, 4)].weight;
        error[1 + axis] += (exact(position + step * Point<dim>::Unit(axis), field.time) -
                            exact(position - step * Point<dim>::Unit(axis), field.time)) /
                           (2 * step);
      }
      sums += weight * Point<3>(1, error[0] * error[0], error.template tail<dim>().squaredNorm());
    }
  }
  mesh.communicator().sum(sums.data(), sums.size());
  if (!sums.allFinite())
    throw RunFailure(
        "The exact potential is not finite everywhere.\n  Correct its formula in subsection "
        "Study.");
  Measures errors;
  errors.add("potential", std::sqrt(sums[1] / sums[0]));
  errors.add("field", std::sqrt(sums[2] / sums[0]));
  return errors;
}

template Measures measure_field(const FieldState<2>&);
template Measures measure_field(const FieldState<3>&);
template NamedMeasures measure_probes(const FieldState<2>&, const std::vector<Probe<2>>&);
template NamedMeasures measure_probes(const FieldState<3>&, const std::vector<Probe<3>>&);
template Measures measure_errors<2>(const FieldState<2>&,
                                    const std::function<double(const Point<2>&, double)>&);
template Measures measure_errors<3>(const FieldState<3>&,
                                    const std::function<double(const Point<3>&, double)>&);

}  // namespace erythra
