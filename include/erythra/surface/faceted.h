#pragma once

#include "erythra/surface/basis.h"

namespace erythra {

/// A surface of which only the tessellation is known. It serves Facets, and has no integrals.
template <int dim>
Surface<dim> faceted(const Points<dim>& vertices, const std::vector<std::array<int, dim>>& facets);

}  // namespace erythra
