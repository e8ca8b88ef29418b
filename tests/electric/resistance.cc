#include <cmath>

#include "erythra/electric/pulse.h"
#include "support/cases.h"

namespace erythra::test {

namespace {

using testing::AllOf;
using testing::HasSubstr;

template <int dim>
double change(const Document& document) {
  return simulate<dim>(document).last_field("resistance_change");
}

Document in_tube(const Assignments& assignments) {
  return shipped("electric/sphere_in_tube", assignments);
}

const Assignments still{"Fluid/Equations = none", "Electric/Conductivity = 1",
                        "Electric/Voltage = 1"};

// Both lists are from multipole solutions.
constexpr std::array<std::pair<double, double>, 4> sphere_factors{
    {{0.1, 1.00080}, {0.3, 1.02199}, {0.5, 1.11069}, {0.7, 1.37950}}};
constexpr std::array<std::pair<double, double>, 4> disc_factors{
    {{0.1, 1.00829}, {0.3, 1.07994}, {0.5, 1.25918}, {0.7, 1.68459}}};

TEST(Electric, ASphereInATubeAndADiscBetweenWallsMatchMultipoles) {
  for (const auto& [radius, factor] : sphere_factors) {
    const std::string size = fmt::format("Body sphere/Radius = {}", radius);
    const auto is_right = is_within(0.001, factor * 2 * std::pow(radius, 3) / pi);
    EXPECT_THAT(change<3>(in_tube({size})), is_right);
    EXPECT_THAT(change<2>(in_tube({size, "Dimension = axisymmetric"})), is_right);
  }
  for (const auto& [radius, factor] : disc_factors)
    EXPECT_THAT(
        change<2>(written(still + Assignments{"Geometry/Size = 10, 2", "Body disc/Model = rigid",
                                              fmt::format("Body disc/Radius = {}", radius)})),
        is_within(0.001, factor * pi * radius * radius / 2));
}

TEST(Electric, SpheroidsHaveFrickesShapeFactors) {
  for (const auto& [ratio, along, across] :
       {std::tuple{0.25, 3.3743, 1.1740}, {3.0, 1.1220, 1.8039}})
    for (const double tilt : {0.0, 40.0, 90.0}) {
      const double radius = 0.04 / std::cbrt(ratio);
      const double cosine = std::cos(tilt * pi / 180);
      const Assignments spheroid{
          "Dimension = 3",
          "Geometry/Size = 4, 2, 2",
          "Body a/Model = rigid",
          "Body a/Shape = ellipsoid",
          fmt::format("Body a/Semi-axes = {}, {}, {}", ratio * radius, radius, radius),
          fmt::format("Body a/Inclination = {}", tilt)};
      EXPECT_THAT(change<3>(written(still + spheroid)),
                  is_within(0.002, (across + (along - across) * cosine * cosine) *
                                       ball_volume<3>(0.04) / 16));
    }
}

TEST(Electric, ConductingSpheresMatchMaxwell) {
  const double insulating = 2 * std::pow(0.05, 3) / pi;
  for (const double ratio : {0.2, 0.9, 1.0, 5.0, 1e9}) {
    const Assignments sphere{"Body sphere/Radius = 0.05",
                             fmt::format("Body sphere/Conductivity = {}", ratio)};
    const auto is_right =
        testing::DoubleNear(2 * (1 - ratio) / (2 + ratio) * insulating, 0.002 * insulating);
    EXPECT_THAT(change<3>(in_tube(sphere)), is_right) << ratio;
    EXPECT_THAT(change<2>(in_tube(sphere + Assignments{"Dimension = axisymmetric"})), is_right)
        << ratio;
  }
}

TEST(Electric, ACoatedSphereActsLikeMaxwellsEquivalentOne) {
  constexpr double shell = 3;
  constexpr double filling = 0.4;
  for (const double core : {0.0, 20.0}) {
    const double share = filling * (core - shell) / (core + 2 * shell);
    const double equivalent = shell * (1 + 2 * share) / (1 - share);
    const Assignments cell{"Dimension = axisymmetric",
                           "Body sphere/Model = drop",
                           "Body sphere/Surface tension = 1",
                           "Body sphere/Radius = 0.05",
                           "Body sphere/Conductivity = 3",
                           "Body sphere/Parasite/Filling fraction = 0.4",
                           fmt::format("Body sphere/Parasite/Conductivity = {}", core)};
    EXPECT_THAT(change<2>(in_tube(cell)),
                is_within(0.003, 4 * (1 - equivalent) / (2 + equivalent) * std::pow(0.05, 3) / pi));
  }
}

TEST(Electric, ThePotentialBetweenSpheresConvergesAtFullOrder) {
  const Assignments uniform{
      "Electric/Conductivity factor = 1",
      "Study/Exact potential = -0.1 + 1.1 * (100 - 1 / sqrt(x^2 + y^2)) / 95"};
  for (const auto& [assignments, middle] :
       {std::pair{Assignments(), 0.745484}, {uniform, 0.942105}}) {
    const Convergence study = studied(shipped("electric/concentric_spheres", assignments));
    EXPECT_NEAR(study.error_order("potential", 3).value(), 3, 0.1);
    EXPECT_NEAR(study.error_order("field", 3).value(), 2, 0.1);
    EXPECT_NEAR(study.cycles().back().values["probe.middle.potential"], middle, 1e-5);
  }
}

TEST(Electric, ASharpOrificeHasItsAccessLengthAndAnHonestErrorEstimate) {
  const Results results = simulate(shipped("electric/orifice"));
  // The first term of a mouth's resistance in a wide cylinder of radius c is -1.4093/(4c).
  const double chambers = 800 / (pi * 200 * 200) - 2 * 1.4093 / (4 * 200);
  const double length = (pi * (results.last_field("resistance") - chambers) - 2) / 2;
  EXPECT_THAT(length, is_within(0.003, 0.8217));
  EXPECT_THAT(results.last_field("estimated_error") / (2 * (0.8217 - length) / pi),
              AllOf(testing::Gt(0.5), testing::Lt(4)));
  EXPECT_DOUBLE_EQ(results.last_field("current"), 1);
  EXPECT_DOUBLE_EQ(results.last_field("voltage"), results.last_field("resistance"));
}

TEST(Electric, NewMeshesLeaveNoStepInThePulseOfASphereInATube) {
  const Assignments moving{"Body sphere/Radius = 0.3", "Body sphere/Motion = prescribed",
                           "Time/End = 1", "Time/Step = 0.19"};
  for (const Results& results :
       {simulate<3>(in_tube(moving + Assignments{"Body sphere/Velocity = 1, 0, 0"})),
        simulate(in_tube(
            moving + Assignments{"Body sphere/Velocity = 1, 0", "Dimension = axisymmetric"}))}) {
    EXPECT_NEAR(results.last("x"), 1, 1e-9);
    for (const Results::Row& row : results.rows)
      EXPECT_THAT(row.named.at("electric")["resistance_change"],
                  is_within(5e-4, results.last_field("resistance_change")));
  }
}

TEST(Electric, TheElectrodesOfAPeriodicChannelTravelWithItsBodies) {
  const Results results =
      simulate(written({"Geometry/Size = 8, 2", "Fluid/Viscosity = 1", "Flow/Model = Poiseuille",
                        "Flow/Centerline speed = 1", "Body disc/Model = rigid",
                        "Body disc/Radius = 0.5", "Time/End = 12", "Electric/Conductivity = 2",
                        "Electric/Voltage = 3", "Electric/Interval = 2"}));
  EXPECT_GT(results.last("x"), 8);
  EXPECT_THAT(results.last_field("resistance_change"), is_within(0.001, 1.25918 * pi / 16));
  EXPECT_THAT(results.last_field("current"), is_within(1e-4, 3 / (2 + 1.25918 * pi / 16)));
}

TEST(Electric, MeshesFromGmshAndTheTrilinosPathAgreeWithABox) {
  const Assignments disc = still + Assignments{"Body disc/Model = rigid", "Body disc/Radius = 0.5",
                                               "Body disc/Conductivity = 0.1"};
  const double expected = change<2>(written(disc + Assignments{"Geometry/Size = 10, 2"}));
  EXPECT_THAT(
      change<2>(written(disc + Assignments{"Geometry/Size = 10, 2", "Solver/Method = Trilinos"})),
      is_within(1e-4, expected));
  EXPECT_THAT(change<2>(written(
                  disc + Assignments{"Geometry/Model = expansion", "Geometry/Inlet width = 2",
                                     "Geometry/Outlet width = 3", "Geometry/Inlet length = 10",
                                     "Geometry/Outlet length = 3", "Body disc/Center = -5, 0"})),
              is_within(0.002, expected));
}

TEST(Electric, BadCircuitsAreRefusedWithTheCause) {
  const Assignments box = still + Assignments{"Geometry/Size = 4, 2"};
  for (const auto& [assignments, cause] : std::vector<std::pair<Assignments, std::string>>{
           {{"Electric/Anode ="}, "no electrode"},
           {{"Electric/Anode = plate"}, "no boundary named 'plate'"},
           {{"Electric/Anode = top"}, "the electrodes touch"},
           {{"Electric/Anode = right"}, "the electrodes touch"},
           {{"Electric/Conductivity = -1 S/m"}, "It must be > 0"},
           {{"Electric/Conductivity factor = x"}, "a conductivity must be positive"},
           {{"Electric/Current = 1 mA"}, "decide the same thing"},
           {{"Flow/Model = shear", "Flow/Shear rate = 1"}, "no effect with Fluid/Equations = none"},
           {{"Electric/Shapes = nowhere"}, "no readable file"},
           {{"Body a/Model = rigid", "Body a/Radius = 0.3", "Body a/Conductivity = -1"},
            "out of range"}})
    EXPECT_THAT(refusal(written(box + assignments)), HasSubstr(cause));
  EXPECT_THAT(refusal(shipped("electric/concentric_spheres", {"Electric/Anode = auto"})),
              AllOf(HasSubstr("no electrode"), HasSubstr("'outer'")));
  EXPECT_THAT(refusal(shipped("rigid/dragged_disc", {"Body disc/Conductivity = 1"})),
              HasSubstr("has no effect"));
}

TEST(Pulse, HeightAndWidthAreThoseOfASampledGaussianOfEitherSign) {
  for (const double height : {3.0, -3.0}) {
    Pulse pulse;
    for (double time = -3; time < 3; time += 0.11 + 0.02 * time) {
      EXPECT_TRUE(time > 0.8 || pulse.samples().empty() || !pulse.width());
      pulse.add(time + 7, height * std::exp(-time * time));
    }
    EXPECT_NEAR(pulse.peak()[0], 7, 1e-3);
    EXPECT_THAT(pulse.peak()[1], is_within(1e-4, height));
    EXPECT_THAT(pulse.width().value(), is_within(2e-3, 2 * std::sqrt(std::log(2))));
  }
}

}  // namespace

}  // namespace erythra::test
