#pragma once

#include <ostream>

#include "erythra/simulation/case.h"

namespace erythra {

struct MeshSize {
  double cells;
  double unknowns;
  bool is_estimate;
};

/// Of the fluid's first mesh, without building it.
template <int dim>
MeshSize estimated_size(const Case<dim>& setup);

/// Throws an InputError if the case cannot fit into the memory that the ranks have. Otherwise it
/// reserves that memory's addresses. It builds no mesh. Collective, like the next.
template <int dim>
void require_memory(const Case<dim>& setup, const Communicator& communicator);

/// Prints the estimate for a first mesh of so many cells.
template <int dim>
void describe_memory(const Case<dim>& setup, double cells, const Communicator& communicator,
                     std::ostream& log);

}  // namespace erythra
