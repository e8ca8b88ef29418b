#include "erythra/body/spring_network.h"
#include "erythra/surface/integrals.h"
#include "support/cases.h"

namespace erythra::test {
namespace {

const Assignments pulled_cell{"Dimension = axisymmetric",
                              "Geometry/Model = tube",
                              "Geometry/Radius = 8",
                              "Geometry/Length = 16",
                              "Fluid/Viscosity = 1",
                              "Body a/Model = red cell",
                              "Body a/Shape = oblate",
                              "Body a/Radius = 1",
                              "Body a/Reduced volume = 0.85",
                              "Body a/Shear modulus = 1",
                              "Body a/Bending modulus = 0.05",
                              "Body a/Viscosity ratio = 1",
                              "Body a/Tweezers/Force = 2",
                              "Body a/Tweezers/Contact diameter = 1.2",
                              "Mesh/Cell size at bodies = 0.1",
                              "Time/End = 4",
                              "Time/Step = 0.2"};

Results sliding(double friction, const Assignments& more = {}) {
  return simulate(written(pulled_cell +
                          Assignments{"Body a/Cytoskeleton = sliding",
                                      fmt::format("Body a/Cytoskeleton friction = {}", friction)} +
                          more));
}

TEST(Cytoskeleton, AHighFrictionAttachesIt) {
  EXPECT_THAT(sliding(1e6).last("length"),
              is_within(1e-3, simulate(written(pulled_cell)).last("length")));
}

TEST(Cytoskeleton, TheFrictionChangesTheWayToASteadyShapeButNotThatShape) {
  const Assignments long_run{"Time/End = 150", "Time/Step = auto"};
  const Results quick = sliding(1, long_run);
  const Results slow = sliding(20, long_run);
  EXPECT_THAT(slow.last("axial_diameter"), is_within(1e-3, quick.last("axial_diameter")));
  EXPECT_LT(quick.drift("area"), 1e-8);
  EXPECT_LT(quick.drift("volume"), 1e-8);
  // A skeleton that may dilate is softer.
  EXPECT_GT(quick.last("axial_diameter"),
            1.01 * simulate(written(pulled_cell + long_run)).last("axial_diameter"));
}

TEST(Cytoskeleton, OnASphereItRelaxesAtTheRateOfTheory) {
  // A displacement along the gradient of the harmonic of degree 1 has no shear. So with the area
  // modulus K = 3 G it decays at 2 K / (friction R²), and the lipid stays at rest.
  const Case<3> setup(
      written({"Dimension = 3", "Geometry/Size = 8, 8, 8", "Fluid/Viscosity = 1",
               "Body a/Model = red cell", "Body a/Shape = sphere", "Body a/Radius = 1",
               "Body a/Shear modulus = 1", "Body a/Bending modulus = 1e-9",
               "Body a/Viscosity ratio = 1", "Body a/Cytoskeleton = sliding",
               "Body a/Cytoskeleton friction = 5", "Mesh/Cell size at bodies = 0.15"}));
  const Body<3>& body = *setup.bodies[0];
  BodyState<3> state = setup.initial_states[0];
  const Points<3>& places = state.reference;
  const Points<3> mode =
      1e-4 * (Point<3>::UnitX().replicate(1, places.cols()) -
              places.colwise().normalized() * places.colwise().normalized().row(0).asDiagonal());
  state.surface.controls += mode;
  body.transform(state, 1, Tensor<3>::Identity(), Point<3>::Zero());

  const Vector still = Vector::Zero(mode.size());
  const SparseMatrix drag =
      for_components(surface_matrix(*state.surface.basis, surface_points(state.surface), 1, 0), 3);
  BodySystem<3> system({&body}, {state}, {{state.coordinates}, 0}, Contact(still.size()), drag, 1);
  system.balance(still, still, 1e-12);
  const Vector motion = body.coordinate_rates(system.states()[0]).head(mode.size());
  EXPECT_THAT(-motion.dot(flattened(mode)) / mode.squaredNorm(), is_within(0.02, 2 * 3.0 / 5));
}

TEST(Cytoskeleton, TheSpringsHaveTheModuliOfARegularNetwork) {
  const Case<3> setup(written({"Dimension = 3", "Geometry/Size = 8, 8, 8", "Body a/Model = drop",
                               "Body a/Radius = 1", "Body a/Surface tension = 1"}));
  const SpringNetwork network(1.5, 2.05);
  BodyState<3> state = setup.initial_states[0];
  const double rest = network.energy(state);
  // Central forces make the area modulus twice the shear modulus. The triangles are not quite
  // regular.
  constexpr double strain = 1e-3;
  state.surface.controls *= 1 + strain;
  EXPECT_THAT(network.energy(state) - rest,
              is_within(0.03, 3.0 / 2 * std::pow(2 * strain, 2) * 4 * pi));
  EXPECT_THAT(network.tension(state).mean(), is_within(0.03, 3.0 * 2 * strain));
}

}  // namespace
}  // namespace erythra::test
