#pragma once

#include <ostream>

#include "erythra/output/recorder.h"
#include "erythra/simulation/case.h"

namespace erythra {

/// For the flow as a whole, and then for each body by name.
template <int dim>
Json dimensionless_groups(const Case<dim>& setup);

/// Prints those, and the size of the problem.
template <int dim>
void describe_case(const Case<dim>& setup, const View<dim>& view, std::ostream& log);

/// Prints the resistance and the pulse.
template <int dim>
void describe_field(const FieldState<dim>& field, std::ostream& log);

}  // namespace erythra
