#include "erythra/simulation/orientation_estimate.h"

#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "erythra/simulation/case.h"
#include "erythra/surface/integrals.h"

namespace erythra {

namespace {

/// The ellipsoid with a body's second moments.
struct Ellipsoid {
  explicit Ellipsoid(const Surface<3>& surface) : moments(surface) {
    const Eigen::SelfAdjointEigenSolver<Tensor<2>> spectrum(
        moments.covariance.topLeftCorner<2, 2>());
    semi_axes = (5 * Point<3>(spectrum.eigenvalues()[1], spectrum.eigenvalues()[0],
                              moments.covariance(2, 2)))
                    .cwiseSqrt();
    angle = std::atan2(spectrum.eigenvectors()(1, 1), spectrum.eigenvectors()(0, 1));
  }

  Moments<3> moments;
  Point<3> semi_axes;
  double angle;
};

}  // namespace

void declare_orientation(Schema& schema) {
  schema
      .choice("Full run", {"yes", "no"},
              "no: the estimate alone, and the case itself only at t = 0.")
      .preset("yes");
}

template <int dim>
void check_orientation_estimate(const Case<dim>& setup) {
  const Section& section = setup.parameters.subsection("Orientation");
  if (dim != 3 || setup.bodies.empty() || setup.equations == Equations::none ||
      setup.steps.end == 0)
    section.fail("", "the orientation equations need a body in a 3D flow, and a Time/End.",
                 "Add what is missing, or remove this subsection.");
  if (!setup.cut_out && !setup.boundaries.is_plain() && !setup.flow->is_explicit())
    section.fail(
        "",
        "the orientation equations need the flow without bodies, which has no closed form here.",
        "Add subsection Cut-out, which solves for it.");
  if constexpr (dim == 3) {
    const Ellipsoid ellipsoid(setup.initial_states[0].surface);
    const double length = ellipsoid.semi_axes[0];
    if (std::abs(ellipsoid.moments.centroid[2]) > 1e-3 * length ||
        ellipsoid.moments.covariance.col(2).head<2>().norm() > 1e-3 * length * length)
      section.fail(
          "",
          fmt::format(
              "the orientation equations are planar, and '{}' is not symmetric about z = 0.",
              setup.bodies[0]->name()),
          "Place it at z = 0, and turn it only by its Inclination.");
    if (ellipsoid.semi_axes[1] > 0.999 * length)
      section.fail("",
                   fmt::format("'{}' is round in the x-y plane, and has no orientation.",
                               setup.bodies[0]->name()),
                   "Remove this subsection.");
  }
}

template <int dim>
std::vector<OrientationModels::Sample> estimate_orientation(const Case<dim>& setup) {
  if constexpr (dim == 2) {
    return {};
  } else {
    const Body<3>& body = *setup.bodies[0];
    const Ellipsoid ellipsoid(setup.initial_states[0].surface);
    const OrientationModels models(
        ellipsoid.semi_axes,
        body.is_rigid() ? std::numeric_limits<double>::infinity() : body.inner_viscosity(),
        body.shear_modulus() * body.shape().area() / (2 * setup.viscosity * body.shape().volume()));
    const auto velocity = [&](const Point<3>& position, double time) {
      return setup.cut_out ? setup.cut_out->flow().velocity(position)
                           : setup.flow->velocity(position, time);
    };
    const auto has_arrived = [&](const Point<3>& position) {
      return setup.is_past_last_position(body, position[0]) ||
             !setup.domain->walls_near(position, 0).empty();
    };
    return models.follow(velocity, ellipsoid.moments.centroid, ellipsoid.angle,
                         setup.parameters.subsection("Time").number("End"), has_arrived);
  }
}

template void check_orientation_estimate(const Case<2>&);
template void check_orientation_estimate(const Case<3>&);
template std::vector<OrientationModels::Sample> estimate_orientation(const Case<2>&);
template std::vector<OrientationModels::Sample> estimate_orientation(const Case<3>&);

}  // namespace erythra
