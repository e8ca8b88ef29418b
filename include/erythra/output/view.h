#pragma once

#include "erythra/body/body.h"
#include "erythra/fluid/base_flow.h"
#include "erythra/fluid/fluid_state.h"
#include "erythra/surface/surface_set.h"

namespace erythra {

template <int dim>
struct FieldState;

/// A place in the laboratory at which the flow is recorded.
template <int dim>
struct Probe {
  std::string name;
  Point<dim> position;
};

/// A body's way into the domain, or out of it.
struct Passage {
  std::string body;
  std::string boundary;
  bool is_entry;
  double volume;
  /// Empty for a body that was there at the start.
  std::optional<double> entry_time;
};

/// The state of a run after a step, for reading only.
template <int dim>
struct View {
  double time;
  double step_size;
  /// Of the Krylov method since the step before, rejected attempts included.
  long iterations;
  const Bodies<dim>& bodies;
  /// With a population, each is held by one rank. An Excerpt brings them together.
  const BodyStates<dim>& states;
  const FluidState<dim>& fluid;
  /// Where the mesh's origin is in the laboratory.
  Point<dim> frame;
  const std::vector<Probe<dim>>& probes;

  /// Without a flow, the fluid is at rest on a bare mesh.
  bool has_flow = true;
  bool is_last = false;
  /// Null unless the electric field was solved at this time.
  const FieldState<dim>* field = nullptr;
  /// The bodies at t = 0. Null stands for the present ones.
  const BodyStates<dim>* first_states = nullptr;
  /// Those at the end of this step. Null stands for none.
  const std::vector<Passage>* passages = nullptr;
  /// Each body's `length` when it first appeared. Unless it is null, it replaces `first_states`.
  const std::vector<double>* first_lengths = nullptr;
  /// Of the slab around z = 0 that a contour shows.
  double contour_depth = std::numeric_limits<double>::infinity();

  const Surroundings<dim>* surroundings() const {
    return fluid.discretisation->problem.surroundings;
  }
  /// Of a cut-out, the whole that it is cut from.
  const Domain<dim>& domain() const {
    return surroundings() != nullptr ? surroundings()->domain()
                                     : fluid.discretisation->problem.domain;
  }
  /// What the base flow adds to the fluid's velocity and pressure, at a place in the mesh's frame.
  Point<dim + 1> background(const Point<dim>& position) const {
    return surroundings() != nullptr ? surroundings()->flow().at(position + frame)
                                     : Point<dim + 1>::Zero();
  }
  SurfaceSet<dim> surfaces_in_mesh() const {
    return {surfaces_of(states, frame), fluid.discretisation->problem.domain.periods()};
  }
  const Communicator& communicator() const { return fluid.discretisation->mesh().communicator(); }
};

}  // namespace erythra
