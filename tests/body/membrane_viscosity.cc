#include "erythra/body/membrane_viscosity.h"
#include "erythra/body/markers.h"
#include "erythra/surface/integrals.h"
#include "support/cases.h"

namespace erythra::test {
namespace {

const Assignments viscous_ellipsoid{"Dimension = 3",
                                    "Geometry/Size = 12, 12, 12",
                                    "Fluid/Viscosity = 1",
                                    "Body a/Model = drop",
                                    "Body a/Semi-axes = 1.4, 0.7, 0.7",
                                    "Body a/Surface tension = 1e-9",
                                    "Mesh/Cell size at bodies = 0.25"};

double dissipation(const SurfaceViscosity& viscosity, const BodyState<3>& state,
                   const Tensor<3>& gradient) {
  const Vector velocity = flattened<3>(gradient * state.surface.controls);
  return velocity.dot(viscous_resistance(viscosity, state) * velocity);
}

TEST(MembraneViscosity, ARigidRotationDissipatesNothing) {
  const Case<3> setup(written(viscous_ellipsoid + Assignments{"Body a/Membrane viscosity = 1"}));
  const BodyState<3>& start = setup.initial_states[0];
  Tensor<3> spin;
  spin << 0, 1, 2, -1, 0, 3, -2, -3, 0;
  EXPECT_NEAR(dissipation({1, 2}, start, spin), 0, 1e-10);

  // Nor does a step that turns it by a radian.
  const Body<3>& body = *setup.bodies[0];
  BodyState<3> turned = start;
  body.transform(turned, 1, Eigen::AngleAxisd(1, Point<3>(1, 2, 3).normalized()).matrix(),
                 {1, 0, 0});
  body.remember(turned, {{&start}, {1}, 0.1});
  EXPECT_LT(body.mechanics(turned, false).gradient.norm(), 1e-8);
}

TEST(MembraneViscosity, ASwellingDissipatesByTheDilatationalViscosityAlone) {
  const Case<3> setup(written(viscous_ellipsoid));
  const BodyState<3>& state = setup.initial_states[0];
  // The surface divergence of the position is 2.
  EXPECT_THAT(dissipation({7, 2}, state, Tensor<3>::Identity()),
              is_within(1e-9, 2 * 4 * Moments<3>(state.surface).area));
}

/// Flumerfelt, J. Colloid Interface Sci. 76 (1980), at equal viscosities: D over Ca.
double flumerfelt(double shear, double dilatational) {
  return (35 + 24 * dilatational + 8 * shear) / (16 * (2 + 1.2 * dilatational + 0.8 * shear));
}

TEST(MembraneViscosity, ADropInShearFollowsFlumerfelt) {
  for (const auto& [shear, dilatational] : {std::pair{4.0, 0.0}, {0.0, 4.0}}) {
    const Results results = simulate<3>(shipped(
        "drop/viscous_surface", {fmt::format("Body drop/Membrane viscosity = {}", shear),
                                 fmt::format("Body drop/Dilatational viscosity = {}", dilatational),
                                 "Mesh/Cell size at bodies = 0.3", "Time/Step = 0.1"}));
    EXPECT_THAT(results.last("deformation"),
                is_within(0.02, 0.01 * flumerfelt(shear, dilatational)));
  }
}

TEST(MembraneViscosity, ADropInAnExtensionFollowsItTooWithInertia) {
  // An extension at the rate ε deforms a drop as a shear flow at 1.5 ε does.
  const Results results = simulate(written(
      {"Dimension = axisymmetric", "Geometry/Model = tube", "Geometry/Radius = 16",
       "Geometry/Length = 32", "Fluid/Viscosity = 1", "Fluid/Density = 0.01",
       "Fluid/Equations = Navier-Stokes", "Flow/Model = extension", "Flow/Extension rate = 1",
       "Body a/Model = drop", "Body a/Radius = 1", "Body a/Surface tension = 1000",
       "Body a/Membrane viscosity = 5", "Body a/Dilatational viscosity = 1", "Time/End = 0.2"}));
  EXPECT_THAT(results.last("deformation"), is_within(0.02, 1.5e-3 * flumerfelt(5, 1)));
}

TEST(MembraneViscosity, AVeryViscousMembraneTumblesAsARigidBody) {
  const Results results = simulate<3>(written(
      viscous_ellipsoid + Assignments{"Body a/Membrane viscosity = 1e6", "Flow/Model = shear",
                                      "Flow/Shear rate = 1", "Body a/Inclination = 45",
                                      "Time/End = 1.5", "Time/Step = 0.25"}));
  // Jeffery's orbit, for an axis ratio of 2.
  const double angle = std::atan(std::tan(std::atan(2.0) - 1.5 / 2.5) / 2) * 180 / pi;
  EXPECT_NEAR(results.last("inclination"), angle, 1);
  EXPECT_LT(results.drift("length"), 1e-4);
}

TEST(MembraneViscosity, IsRefusedWhereItHasNoEffect) {
  EXPECT_THAT(refusal(shipped("vesicle/tank_treading", {"Body cell/Membrane viscosity = 1"})),
              testing::HasSubstr("no effect"));
  EXPECT_THAT(refusal<3>(shipped("red_cell/shear", {"Body cell/Dilatational viscosity = 1e-7"})),
              testing::HasSubstr("no effect"));
}

}  // namespace
}  // namespace erythra::test
