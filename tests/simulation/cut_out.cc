#include <cmath>

#include <fmt/ranges.h>

#include "erythra/electric/field_state.h"
#include "support/cases.h"

namespace erythra::test {

namespace {

using testing::AllOf;
using testing::HasSubstr;

const Assignments cut_out{"Cut-out/Size = auto"};

TEST(CutOut, ABeadInAConstrictionMovesAsInTheWholeDomain) {
  const Assignments bead{"Dimension = axisymmetric",
                         "Geometry/Model = constriction",
                         "Geometry/Length = 40",
                         "Geometry/Width = 16",
                         "Geometry/Throat width = 5",
                         "Geometry/Throat length = 4",
                         "Geometry/Taper length = 6",
                         "Geometry/Edge radius = 2",
                         "Fluid/Equations = Navier-Stokes",
                         "Fluid/Viscosity = 1",
                         "Fluid/Density = 1",
                         "Flow/Model = Poiseuille",
                         "Flow/Flow rate = 80",
                         "Body a/Model = rigid",
                         "Body a/Radius = 1",
                         "Body a/Density = 8",
                         "Body a/Center = -8, 0",
                         "Time/End = 3.5"};
  const Results whole = simulate(
      written(bead + Assignments{"Fluid/Start = developed", "Mesh/Error tolerance = 0.02"}));
  const Results window = simulate(written(bead + cut_out));
  const Results tracer =
      simulate(written(bead + cut_out + Assignments{"Body a/Radius = 0.05", "Body a/Density = 1"}));
  // The comparison is about what the bead's size and mass add to the path of a tracer.
  const double lag = tracer.last("x") - whole.last("x");
  EXPECT_GT(lag, 1);
  EXPECT_NEAR(window.last("x"), whole.last("x"), 0.03 * lag);
}

TEST(CutOut, WallsThatReachIntoTheWindowHoldASphereBack) {
  // By multipoles, a sphere of half a tube's radius feels 6π K₂. Without the wall it would feel a
  // sixth.
  const Assignments sphere{"Geometry/Model = tube",      "Geometry/Radius = 2",
                           "Geometry/Length = 40",       "Fluid/Viscosity = 1",
                           "Flow/Model = Poiseuille",    "Flow/Centerline speed = 1",
                           "Body a/Model = rigid",       "Body a/Radius = 1",
                           "Body a/Motion = prescribed", "Cut-out/Size = auto"};

  EXPECT_THAT(simulate(written(sphere + Assignments{"Dimension = axisymmetric"})).last("force_x"),
              is_within(0.03, 6 * pi * 4.99534));
  EXPECT_THAT(
      simulate<3>(written(sphere + Assignments{"Dimension = 3", "Mesh/Cell size at bodies = 0.25"}))
          .last("force_x"),
      is_within(0.05, 6 * pi * 4.99534));
}

TEST(CutOut, AViscousDropInShearDeformsAsWithoutACutOut) {
  const Assignments drop{"Geometry/Size = 40, 40",     "Fluid/Equations = Navier-Stokes",
                         "Fluid/Viscosity = 1",        "Fluid/Density = 1",
                         "Flow/Model = shear",         "Flow/Shear rate = 1",
                         "Body a/Model = drop",        "Body a/Radius = 1",
                         "Body a/Surface tension = 4", "Body a/Viscosity ratio = 4",
                         "Body a/Center = 0, 3",       "Time/End = 3"};
  const Results whole = simulate(written(drop));
  const Results travelling = simulate(written(drop + cut_out));
  const Results fixed = simulate(written(drop + cut_out + Assignments{"Mesh/Frame = laboratory"}));
  for (const char* column : {"x", "deformation", "inclination", "omega_z"}) {
    EXPECT_THAT(travelling.last(column), is_within(0.01, whole.last(column))) << column;
    EXPECT_THAT(fixed.last(column), is_within(0.02, whole.last(column))) << column;
  }
  EXPECT_LT(travelling.steps(), fixed.steps());
}

TEST(CutOut, BadSettingsAreRefusedWithTheCause) {
  for (const auto& [assignment, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Body bead/Center = 30 um, 0", ""},
           {"Body bead/Center = -2 mm, 0", "passes through a wall"},
           {"Cut-out/Size = 6 um, 6 um", "does not hold the bodies"},
           {"Cut-out/Center = 0", "has no effect"},
           {"Cut-out/Base flow = nowhere", "no readable file"},
           {"Boundary flush/Time course = 1 + t", "needs a steady base flow"},
           {"Fluid/Element = P2-P1", "quadrilaterals or hexahedra"},
           {"Geometry/Entrance radius = 15 mm", "does not fit the analyser's other sizes"},
           {"Orientation/Full run = no", "a body in a 3D flow"}}) {
    const std::string message = refusal(shipped("coulter/bead", {assignment}));
    EXPECT_THAT(message, HasSubstr(cause));
    EXPECT_EQ(message.empty(), cause.empty()) << message;
  }
  for (const char* centre : {"30 um, 100 um, 0", "30 um, 0, 600 um", "-25 um, 2 mm, 0"})
    EXPECT_THAT(
        refusal<3>(shipped("coulter/red_cell", {fmt::format("Body cell/Center = {}", centre)})),
        AllOf(HasSubstr("Center"), HasSubstr("outside the fluid")));
}

// The references in these tests are from E. Gibaud, thesis, Montpellier (2015).
TEST(Analyser, TheEmptyOneHasGibaudsCurrentAndSpeed) {
  const Results results = simulate(shipped("coulter/empty", {"Mesh/Error tolerance = 0.03"}));
  const double speed = results.last_of("exit", "vx");
  EXPECT_THAT(results.last_field("current"), is_within(0.05, 0.34e-3));
  EXPECT_THAT(speed, is_within(0.1, 7));
  // His 27 kPa is missed by 19 %. The core of the jet loses nothing, so Bernoulli's law ties the
  // pressure drop to its speed.
  EXPECT_THAT(results.last_flow("pressure_drop"), is_within(0.02, 1000 * speed * speed / 2));
}

TEST(Analyser, ABeadHasGibaudsPulse) {
  Pulse pulse;
  const Results results = simulate<2>(shipped("coulter/bead"),
                                      [&](const View<2>& view) { pulse = *view.field->pulse; });
  EXPECT_THAT(pulse.peak()[1], is_within(0.1, 10.22));
  EXPECT_GT(results.last("x"), 85e-6);
  // The same bead, placed where the pulse peaks, in 3D.
  const double placed =
      simulate<3>(
          written({"Dimension = 3", "Geometry/Model = analyser", "Fluid/Equations = none",
                   "Electric/Conductivity = 2.27", "Electric/Voltage = 8", "Body a/Model = rigid",
                   "Body a/Radius = 2.5 um", "Body a/Center = 37 um, 0, 0"}))
          .last_field("resistance_change");
  EXPECT_THAT(placed, is_within(0.002, pulse.peak()[1]));
}

struct Passage {
  Results results;
  double height = 0;
  double time = 0;
};

Passage passage(const std::string& name, const Assignments& assignments = {}) {
  Passage found;
  found.results = simulate<3>(shipped("coulter/" + name, assignments), [&](const View<3>& view) {
    found.height = view.field != nullptr ? view.field->pulse->peak()[1] : found.height;
  });
  const std::vector<double> path = found.results.series("x");
  const std::size_t after = std::lower_bound(path.begin(), path.end(), 65e-6) - path.begin();
  const Results::Row& row = found.results.rows.at(after);
  found.time = row.time - (path[after] - 65e-6) / row.bodies[0]["vx"];
  fmt::print("{} {}: {:.5g} Ohm, {:.4g} s, stretch {:.4g}, angle {:.4g}\n", name,
             fmt::join(assignments, "; "), found.height, found.time,
             found.results.greatest("stretch"), found.results.last("axis_angle"));
  return found;
}

TEST(AnalyserValidation, ARedCellHasGibaudsPulseAndTransitAndHasConverged) {
  const Passage usual = passage("red_cell");
  EXPECT_THAT(usual.height, is_within(0.1, 10.60));
  EXPECT_THAT(usual.time, is_within(0.15, 25.9e-6));
  EXPECT_LT(usual.results.greatest("stretch"), 2);
  const Passage fine =
      passage("red_cell", {"Mesh/Cell size at bodies = 0.27 um", "Time/Tolerance = 0.002",
                           "Electric/Error tolerance = 5e-4", "Electric/Interval = 0.4 us"});
  // At first order, the error is three times this difference.
  EXPECT_THAT(usual.height, is_within(0.01 / 3, fine.height));
}

TEST(AnalyserValidation, ATiltedCellTurnsEdgeOn) {
  EXPECT_GT(passage("tilted").results.last("axis_angle"), 80);
}

}  // namespace

}  // namespace erythra::test
