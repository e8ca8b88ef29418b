#pragma once

#include "erythra/output/measures.h"
#include "erythra/surface/facets.h"

namespace erythra {

/// Adds what a microscope would measure of a surface, as in K. Gräßel, thesis, Bayreuth (2024): its
/// extents, and the convex hull in the x-y plane of what lies in a slab of this depth around z = 0.
template <int dim>
void add_contour(Measures& measures, const Facets<dim>& facets, const Tensor<dim>& covariance,
                 double depth);

}  // namespace erythra
