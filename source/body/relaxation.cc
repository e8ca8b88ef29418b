#include "erythra/body/relaxation.h"

#include "erythra/base/error.h"
#include "erythra/body/body_system.h"
#include "erythra/surface/integrals.h"

namespace erythra {

namespace {

/// One implicit step of gradient flow, in which the slowest modes relax in a time of order one.
template <int dim>
BodyState<dim> flowed(const Body<dim>& body, BodyState<dim> state, double stiffness, double step) {
  const double radius = body.shape().radius();
  const SparseMatrix drag =
      for_components(surface_matrix(*state.surface.basis, surface_points(state.surface),
                                    stiffness / (radius * radius), 0),
                     dim);
  const Vector zero = Vector::Zero(state.coordinates.size());
  state.rates.setZero();
  ImplicitStep search{{state.coordinates}, step};
  search.has_friction = false;
  BodySystem<dim> system({&body}, {state}, search, Contact(zero.size()), drag, 1);
  system.balance(zero, zero, 1e-8 * radius / step);
  return system.states()[0];
}

template <int dim>
Points<dim> centred(const Surface<dim>& surface) {
  return surface.controls.colwise() - Moments<dim>(surface).centroid;
}

}  // namespace

template <int dim>
Points<dim> relaxed_shape(const Body<dim>& body, BodyState<dim> state, double stiffness) {
  // The flow ends when the shape has stopped changing. A fluid membrane's points may go on sliding,
  // since its discrete energy depends on them slightly.
  constexpr double longest_step = 10;
  double step = 1e-4;
  for (int attempt = 0; attempt < 200; ++attempt) {
    const Tensor<dim> before = Moments<dim>(state.surface).covariance;
    try {
      state = flowed(body, state, stiffness, step);
    } catch (const StepFailure&) {
      step /= 4;
      continue;
    }
    if ((Moments<dim>(state.surface).covariance - before).norm() <
            (body.shape().volume_dimension() == 2 ? 1e-6 : 1e-3) * step * before.norm() &&
        step > 1e-2)
      return centred(state.surface);
    step = std::min(2 * step, longest_step);
  }
  body.section().fail("Start", "no rest shape was found.",
                      "Raise the reduced volume, or lower Mesh/Cell size at bodies.");
}

template <int dim>
Points<dim> admissible_shape(const Body<dim>& body, const BodyState<dim>& state, double stiffness) {
  try {
    return centred(flowed(body, state, stiffness, 1e-5).surface);
  } catch (const StepFailure&) {
    body.section().fail("", "the start shape cannot be fitted to the stress-free one.",
                        "Lower Mesh/Cell size at bodies.");
  }
}

template Points<2> relaxed_shape(const Body<2>&, BodyState<2>, double);
template Points<3> relaxed_shape(const Body<3>&, BodyState<3>, double);
template Points<2> admissible_shape(const Body<2>&, const BodyState<2>&, double);
template Points<3> admissible_shape(const Body<3>&, const BodyState<3>&, double);

}  // namespace erythra
