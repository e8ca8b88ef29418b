#include "erythra/surface/facets.h"
#include "support/cases.h"

// The sources of the references are in doc/verification.md.

namespace erythra::test {
namespace {

Results reported(const std::string& name, const Assignments& assignments,
                 const std::vector<std::string>& columns) {
  Results results = simulate<3>(shipped(name, assignments));
  fmt::print("{} {}: {} steps", name, fmt::join(assignments, "; "), results.steps());
  for (const std::string& column : columns)
    fmt::print(", {} = {:.6g}", column, results.last(column));
  fmt::print("\n");
  std::fflush(stdout);
  return results;
}

TEST(Capsules3D, TheDeformationInABoxOfEightRadiiConverges) {
  for (const auto& [modulus, lowest, highest] :
       {std::tuple{1 / 0.15, 0.26, 0.28}, {1 / 0.6, 0.49, 0.53}}) {
    const std::string stiffness = fmt::format("Body capsule/Shear modulus = {}", modulus);
    const double usual =
        reported("capsule/shear", {stiffness}, {"deformation"}).last("deformation");
    const double fine =
        reported("capsule/shear",
                 {stiffness, "Mesh/Cell size at bodies = 0.1", "Time/Tolerance = 5e-4"},
                 {"deformation"})
            .last("deformation");
    EXPECT_THAT(usual, is_within(0.01, fine));
    EXPECT_GT(fine, 0.99 * lowest);
    EXPECT_LT(fine, 1.01 * highest);
  }
}

TEST(Capsules3D, WrinklesNeitherStopNorStallARun) {
  const Results results =
      reported("capsule/shear", {"Body capsule/Shear modulus = 6.666666666666667", "Time/End = 50"},
               {"deformation"});
  EXPECT_LE(results.steps(), 10 * 50);
  EXPECT_LT(results.drift("volume"), 1e-5);
  EXPECT_NEAR(results.last("deformation"), 0.27, 0.013);
}

TEST(Capsules3D, SkalakCapsulesMatchGibaud) {
  for (const auto& [capillary, ratio, deformation, angle] : {std::tuple{0.6, 0.2, 0.4521, 0.1587},
                                                             {1.5, 0.2, 0.5735, 0.1306},
                                                             {0.6, 5.0, 0.268, 0.0548},
                                                             {1.5, 5.0, 0.281, 0.033}}) {
    const Assignments capsule{fmt::format("Body capsule/Shear modulus = {}", 1 / capillary),
                              fmt::format("Body capsule/Viscosity ratio = {}", ratio),
                              ratio > 1 ? "Time/End = 30" : "Time/End = 10"};
    const auto final_values = [&](const std::string& cell_size) {
      const Results results = reported(
          "capsule/skalak", capsule + Assignments{"Mesh/Cell size at bodies = " + cell_size},
          {"deformation", "inclination"});
      return Point<2>(results.last("deformation"), results.last("inclination") / 180);
    };
    const Point<2> usual = final_values("auto");
    if (ratio < 1) {
      EXPECT_THAT(usual[0], is_within(0.05, deformation));
      EXPECT_THAT(usual[1], is_within(0.05, angle));
      continue;
    }
    // With a viscous inside we miss the target of 5 %: our D converges to 4.5 % and 8.5 % above the
    // thesis's, which its author finds about 3 % too low. So this checks our own convergence too.
    const Point<2> fine = final_values("0.0715");
    EXPECT_THAT(usual[0], is_within(0.01, fine[0]));
    EXPECT_THAT(fine[0], is_within(0.1, deformation));
    EXPECT_THAT(fine[1], is_within(0.05, angle));
  }
}

/// The drop's speed, and the pressure drop beyond that of the empty tube.
Point<2> drop_in_tube(double capillary, const std::string& cell_size) {
  const Results results = reported("drop/tube",
                                   {fmt::format("Body drop/Surface tension = {}", 1 / capillary),
                                    fmt::format("Time/End = {}", std::min(40 * capillary, 15.0)),
                                    "Mesh/Cell size at bodies = " + cell_size},
                                   {"vx"});
  const double pressure = results.rows.back().flow["pressure_drop"] - 64;
  fmt::print("  extra pressure drop {:.5g}\n", pressure);
  return {results.last("vx"), pressure};
}

TEST(FluidMembranes3D, ADropInATubeMatchesLyu) {
  for (const auto& [capillary, speed, pressure] :
       {std::tuple{0.1, 1.4543, 2.2532}, {0.3, 1.5999, 1.0063}}) {
    const Point<2> found = drop_in_tube(capillary, "auto");
    EXPECT_THAT(found[0], is_within(0.005, speed));
    EXPECT_THAT(found[1], is_within(0.03, pressure));
  }
}

TEST(FluidMembranes3D, ASoftDropInATubeConvergesToLyus) {
  // The default mesh misses 0.5 % and 3 % here. The finer one has half its cells. One that is
  // coarser than the default reaches no steady state.
  const Point<2> extrapolated = 2 * drop_in_tube(0.5, "0.0667") - drop_in_tube(0.5, "auto");
  EXPECT_THAT(extrapolated[0], is_within(0.005, 1.7021));
  EXPECT_THAT(extrapolated[1], is_within(0.03, 0.4889));
}

TEST(FluidMembranes3D, VesiclesInShearMatchKrausAndZhao) {
  // Excess areas of 0.5 and 0.25 are reduced volumes of 0.9432 and 0.9709.
  for (const auto& [volume, ratio, angle] : {std::tuple{0.952, 1.0, 0.185},
                                             {0.897, 1.0, 0.156},
                                             {0.802, 1.0, 0.119},
                                             {0.702, 1.0, 0.088},
                                             {0.9432, 1.0, 0.176},
                                             {0.9709, 5.6, 0.105},
                                             {0.9432, 5.6, 0.063}}) {
    const Results results =
        reported("vesicle/tank_treading_3d",
                 {fmt::format("Body cell/Reduced volume = {}", volume),
                  fmt::format("Body cell/Viscosity ratio = {}", ratio),
                  "Body cell/Inclination = 20", ratio > 1 ? "Time/End = 20" : "Time/End = 12"},
                 {"inclination"});
    EXPECT_NEAR(results.last("inclination") / 180, angle, 0.006);
  }
}

TEST(FluidMembranes3D, MeshesStayGoodAndSizesHoldForFiftyUnitsOfStrain) {
  const Results vesicle = reported("vesicle/tank_treading_3d", {"Time/End = 50"}, {"inclination"});
  EXPECT_LT(vesicle.drift("volume"), 1e-5);
  EXPECT_LT(vesicle.drift("area"), 1e-5);
  EXPECT_NEAR(vesicle.last("inclination"), vesicle.series("inclination")[vesicle.steps() / 2], 0.1);
  const Results drop = reported("drop/shear_3d", {"Body drop/Surface tension = 4", "Time/End = 50"},
                                {"deformation"});
  EXPECT_LT(drop.drift("volume"), 1e-5);
  EXPECT_THAT(drop.last("deformation"),
              is_within(0.005, drop.series("deformation")[drop.steps() / 2]));
  fmt::print("  drifts {:.1e} {:.1e} {:.1e}\n", vesicle.drift("volume"), vesicle.drift("area"),
             drop.drift("volume"));
}

TEST(RedCells3D, ADeflatedSpheroidBecomesADiscocyte) {
  std::optional<Facets<3>> shape;
  simulate<3>(shipped("red_cell/deflation"),
              [&](const View<3>& view) { shape.emplace(view.states[0].surface); });
  const Point<3> sizes = shape->bounds().sizes();
  const double dimple = -2 * shape->closest(Point<3>::Zero()).distance;
  fmt::print("deflation: {:.3g} across, {:.3g} thick, {:.3g} in the middle\n", sizes[0], sizes[1],
             dimple);
  // Evans and Fung's measured cells: 7.82 ± 0.62 µm across, and 2.58 ± 0.27 µm thick.
  EXPECT_NEAR(sizes[0], 7.82e-6, 0.3e-6);
  EXPECT_NEAR(sizes[1], 2.57e-6, 0.3e-6);
  EXPECT_LT(dimple, sizes[1] / 2);
}

/// Where a series that follows the rising `arguments` has the given argument.
double interpolated(const std::vector<double>& arguments, const std::vector<double>& values,
                    double argument) {
  const auto upper = std::find_if(arguments.begin() + 1, arguments.end() - 1,
                                  [&](double a) { return a > argument; }) -
                     arguments.begin();
  return values[upper] + (values[upper] - values[upper - 1]) * (argument - arguments[upper]) /
                             (arguments[upper] - arguments[upper - 1]);
}

TEST(RedCells3D, OneModulusPerStageGivesSureshsDiameters) {
  // Force in pN, then axial and transverse diameter in µm. The second row calibrates the modulus.
  using Rows = std::vector<std::array<double, 3>>;
  const std::map<std::string, Rows> measured{
      {"healthy",
       {{31, 10.4, 5.8}, {68, 12.8, 4.7}, {109, 14.3, 4.6}, {151, 15.6, 4.4}, {193, 16.2, 4.4}}},
      {"ring",
       {{31, 8.5, 6.3}, {68, 10.4, 5.4}, {109, 11.3, 4.7}, {151, 11.7, 4.5}, {193, 12.1, 4.5}}},
      {"trophozoite", {{31, 8.1, 6.6}, {68, 8.9, 6.0}, {109, 9.5, 5.7}, {151, 10.2, 5.5}}},
      {"schizont",
       {{31, 7.7, 6.8}, {68, 8.3, 6.6}, {109, 8.6, 6.3}, {151, 8.9, 6.2}, {193, 9.3, 6.0}}}};
  for (const auto& [stage, rows] : measured) {
    const auto stretched = [stage = stage](double modulus, double force) {
      // Over some hundred relaxation times, so that the cell is always nearly at rest.
      const double duration = 5 / modulus;
      return simulate<3>(shipped(
          "red_cell/tweezers",
          {"Body cell/Stage = " + stage, fmt::format("Body cell/Shear modulus = {} uN/m", modulus),
           fmt::format("Body cell/Tweezers/Force = {} pN", force),
           fmt::format("Body cell/Tweezers/Time course = t / {}", duration),
           fmt::format("Time/End = {}", duration), "Mesh/Cell size at bodies = 0.47 um"}));
    };
    // The shape depends on little but the force over the modulus.
    const Results trial = stretched(10, stage == "healthy" ? 180 : 60);
    const double modulus = 10 * 68e-12 /
                           interpolated(trial.series("axial_diameter"),
                                        trial.series("tweezer_force"), rows[1][1] * 1e-6);
    const Results results = stretched(modulus, rows.back()[0]);
    fmt::print("{}: G = {:.3g} uN/m;", stage, modulus);
    for (const auto& [force, axial, transverse] : rows) {
      const auto diameter = [&, force = force](const char* column) {
        return 1e6 *
               interpolated(results.series("tweezer_force"), results.series(column), force * 1e-12);
      };
      fmt::print(" {} pN {:.2f}/{:.2f}", force, diameter("axial_diameter"),
                 diameter("transverse_diameter"));
      EXPECT_NEAR(diameter("axial_diameter"), axial, 1.5) << stage << " at " << force;
      EXPECT_NEAR(diameter("transverse_diameter"), transverse, 1.5) << stage << " at " << force;
    }
    fmt::print("\n");
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace erythra::test
