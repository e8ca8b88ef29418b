#pragma once

#include <functional>
#include <vector>

#include "erythra/electric/field_state.h"
#include "erythra/output/measures.h"

namespace erythra {

/// The columns of electric.csv after the time.
template <int dim>
Measures measure_field(const FieldState<dim>& field);

/// The height, the time of the peak and, if the pulse is over, the width.
Measures measure_pulse(const Pulse& pulse);

/// The rows of electric_probes.csv. This and the next are collective.
template <int dim>
NamedMeasures measure_probes(const FieldState<dim>& field, const std::vector<Probe<dim>>& probes);

/// The root mean square errors of the potential and of the field.
template <int dim>
Measures measure_errors(const FieldState<dim>& field,
                        const std::function<double(const Point<dim>&, double)>& exact);

}  // namespace erythra
