#include "support/cases.h"

namespace erythra::test {
namespace {

const Assignments thinning_channel{"Geometry/Size = 2, 2",    "Fluid/Law = power law",
                                   "Fluid/Viscosity = 1",     "Fluid/Power index = 0.5",
                                   "Flow/Model = Poiseuille", "Mesh/Largest cell size = 0.0625"};

TEST(ThinningFluids, APowerLawChannelHasItsExactProfile) {
  for (const double index : {0.3, 0.5, 0.8}) {
    Assignments settings =
        thinning_channel +
        Assignments{"Flow/Pressure drop = 6", fmt::format("Fluid/Power index = {}", index)};
    for (int probe = 0; probe < 10; ++probe)
      settings.push_back(fmt::format("Probe {}/Position = 0.1, {}", probe, probe / 10.0));
    const Results results = simulate(written(settings));
    const double peak = std::pow(3, 1 / index) * index / (index + 1);
    for (int probe = 0; probe < 10; ++probe)
      EXPECT_THAT(results.last_of(std::to_string(probe), "vx"),
                  is_within(1e-3, peak * (1 - std::pow(probe / 10.0, 1 + 1 / index))));
  }
}

TEST(ThinningFluids, ATubeNeedsTheExactPressureForItsFlowRate) {
  const Results results = simulate(written(
      {"Dimension = axisymmetric", "Geometry/Model = tube", "Geometry/Radius = 10 um",
       "Geometry/Length = 40 um", "Fluid/Law = power law", "Fluid/Viscosity = 0.4",
       "Fluid/Power index = 0.6", "Flow/Model = Poiseuille", "Flow/Flow rate = 0.06 uL/s"}));
  const double wall_rate = (3 + 1 / 0.6) * 6e-11 / (pi * 1e-15);
  EXPECT_THAT(results.last_flow("pressure_drop"),
              is_within(1e-3, 8 * 0.4 * std::pow(wall_rate, 0.6)));
}

const Assignments carreau_yasuda{"Fluid/Law = Carreau-Yasuda",  "Fluid/Viscosity = 1",
                                 "Fluid/Limit viscosity = 0.1", "Fluid/Thinning time = 8",
                                 "Fluid/Yasuda exponent = 1.5", "Fluid/Power index = 0.4"};

TEST(ThinningFluids, CarreauAndYasudasStressActsOnASlidingWall) {
  const Results results =
      simulate(written(carreau_yasuda + Assignments{"Geometry/Size = 3, 1", "Geometry/Periodic = x",
                                                    "Boundary top/Model = moving wall",
                                                    "Boundary top/Velocity = 0.5, 0"}));
  EXPECT_THAT(results.last_of("top", "force_x"),
              is_within(1e-5, -3 * 0.5 * (0.1 + 0.9 * std::pow(9, -0.4))));
}

TEST(ThinningFluids, TheCenterlineSpeedIsTheOneAskedForWithInertiaToo) {
  const Results results = simulate(
      written(carreau_yasuda +
              Assignments{"Geometry/Size = 2, 2", "Flow/Model = Poiseuille",
                          "Flow/Centerline speed = 3", "Probe axis/Position = 0, 0",
                          "Fluid/Equations = Navier-Stokes", "Fluid/Density = 1", "Time/End = 1",
                          "Time/Step = 0.5", "Mesh/Largest cell size = 0.125"}));
  EXPECT_THAT(results.last_of("axis", "vx"), is_within(1e-3, 3));
}

TEST(ThinningFluids, ADropKeepsItsOwnViscosity) {
  // A drop as viscous as the sheared fluid around it does not disturb the flow at first. One that
  // is ten times as viscous is stretched at about a fifth of that rate.
  const auto stretching = [](double ratio) {
    return simulate(
               shipped("drop/shear", {"Fluid/Law = power law", "Fluid/Power index = 0.5",
                                      "Flow/Shear rate = 100", "Body drop/Surface tension = 1e-6",
                                      fmt::format("Body drop/Viscosity ratio = {}", ratio),
                                      "Time/End = 1e-4", "Time/Step = 1e-4"}))
        .last("deformation");
  };
  EXPECT_THAT(stretching(0.1), is_within(0.01, 0.005));
  EXPECT_THAT(stretching(1) / 0.005, testing::AllOf(testing::Gt(0.1), testing::Lt(0.25)));
}

TEST(ThinningFluids, KeysOfTheOtherLawAreRefused) {
  const Assignments driven = thinning_channel + Assignments{"Flow/Centerline speed = 1"};
  EXPECT_THAT(refusal(written(driven + Assignments{"Fluid/Thinning time = 1"})),
              testing::HasSubstr("no effect"));
  EXPECT_THAT(refusal(written(driven + Assignments{"Geometry/Periodic ="})),
              testing::HasSubstr("Flow rate"));
}

}  // namespace
}  // namespace erythra::test
