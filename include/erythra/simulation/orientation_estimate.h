#pragma once

#include <vector>

#include "erythra/body/orientation.h"
#include "erythra/input/schema.h"

namespace erythra {

template <int dim>
class Case;

/// Declares subsection Orientation.
void declare_orientation(Schema& schema);

/// Throws an InputError if the orientation equations do not apply to the case's first body.
template <int dim>
void check_orientation_estimate(const Case<dim>& setup);

/// Follows that body through the flow without bodies. Collective.
template <int dim>
std::vector<OrientationModels::Sample> estimate_orientation(const Case<dim>& setup);

}  // namespace erythra
