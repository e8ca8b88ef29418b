#pragma once

#include "erythra/geometry/coarse_mesh.h"

namespace erythra {

/// The hexahedra that a mesh of quadrilaterals in the half plane y ≥ 0 sweeps out about x. A cell
/// may touch the axis only with a whole edge, and its edges that leave the axis must be straight.
CoarseMesh<3> revolved(const CoarseMesh<2>& half_plane);

}  // namespace erythra
