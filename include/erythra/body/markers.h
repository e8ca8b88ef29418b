#pragma once

#include "erythra/body/body.h"

namespace erythra {

/// Declares the subsections Marker of a membrane.
void declare_markers(Schema& body_schema);

/// The markers of a body, on its surface before that is turned and shifted. Throws InputError.
template <int dim>
Points<dim + 1> initial_markers(const Body<dim>& body, const Surface<dim>& surface);

template <int dim>
Points<dim> marker_positions(const BodyState<dim>& state);

/// Markers on the points of a surface that are closest to the positions.
template <int dim>
Points<dim + 1> markers_closest_to(const Points<dim>& positions, const Surface<dim>& surface);

/// Adds them to a saved cell's record, whose surface is centred.
template <int dim>
void save_markers(const Body<dim>& body, const BodyState<dim>& state, Record& record);

}  // namespace erythra
