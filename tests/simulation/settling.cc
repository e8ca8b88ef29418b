#include "support/cases.h"

#include "erythra/base/error.h"
#include "erythra/simulation/settling.h"

namespace erythra::test {
namespace {

using testing::HasSubstr;

/// The time at which a signal settles, and its period. The steps are uneven.
std::optional<Point<2>> settled(
    const std::function<double(double)>& signal,
    const std::function<Vector(double)>& drive = [](double) { return Vector(); }) {
  const SettlingSettings settings{true, 1e-3, 1, 100};
  Settling settling(settings, drive);
  for (int step = 0; step < 1000; ++step) {
    const double time = 0.1 * step + 0.03 * std::sin(step);
    settling.add(time, Vector::Constant(1, signal(time)));
    if (!settling.period())
      continue;
    Settling restored(settings, drive);
    restored.restore(settling.record());
    EXPECT_EQ(restored.period(), settling.period());
    return Point<2>(time, settling.period().value());
  }
  return std::nullopt;
}

TEST(Settling, DecayIsSteadyAndAnOscillationHasItsPeriod) {
  const Point<2> decay = settled([](double t) { return std::exp(-t) * std::cos(3 * t); }).value();
  EXPECT_GT(decay[0], std::log(1e3));
  EXPECT_EQ(decay[1], 0);
  EXPECT_NEAR(settled([](double t) {
                return std::exp(-t) + std::sin(2 * t) + 0.2 * std::sin(t);
              }).value()[1],
              2 * pi, 0.01);
}

TEST(Settling, ADriftOrALaterChangeOfTheDriveIsNotSteady) {
  EXPECT_FALSE(settled([](double t) { return 0.002 * t; }));
  EXPECT_GE(settled([](double) { return 0; },
                    [](double t) { return Vector::Constant(1, t > 60 ? 1 : 0); })
                .value()[0],
            60);
}

TEST(SteadyRuns, ARunStopsOnceItIsSteadyOrRepeats) {
  const Results treading =
      simulate(shipped("vesicle/tank_treading", {"Time/End = 500", "Time/Stop when = steady"}));
  EXPECT_LT(treading.rows.back().time, 15);
  EXPECT_NEAR(treading.last("inclination"), 26.133, 0.1);
  const Results tumbling =
      simulate(shipped("vesicle/tumbling", {"Time/End = 500", "Time/Stop when = periodic"}));
  EXPECT_GT(tumbling.rows.back().time, 2 * 13);
  EXPECT_LT(tumbling.rows.back().time, 4 * 13);
}

TEST(SteadyRuns, SteadyShapesAreThoseThatTimeStepsReachAndKeep) {
  const Results steady = simulate(shipped("vesicle/steady", {"Time/End = 2", "Time/Step = 0.05"}));
  EXPECT_NEAR(steady.rows[0].bodies[0]["inclination"], 26.133, 0.02);
  EXPECT_NEAR(steady.last("inclination"), 26.133, 0.03);
  EXPECT_THAT(steady.rows[0].bodies[0]["area"], is_within(1e-5, 2 * pi));
  EXPECT_THAT(steady.rows[0].bodies[0]["volume"], is_within(1e-8, 0.8 * pi));

  const Assignments direct{"Time/End = 0", "Time/Shapes = steady"};
  EXPECT_THAT(simulate(shipped("vesicle/poiseuille", direct)).last("vx"),
              is_within(0.002, 0.89932));
  // J. Lyu, thesis, Marseille (2019).
  EXPECT_THAT(simulate(shipped("drop/tube_axisymmetric", direct)).last("vx"),
              is_within(0.002, 1.4543));
}

TEST(SteadyRuns, ASlowlyMigratingVesicleEndsMidwayBetweenTheWalls) {
  const Results steady =
      simulate(shipped("vesicle/steady", {"Geometry/Size = 32, 16", "Body cell/Center = 0, 0.5"}));
  EXPECT_NEAR(steady.last("y"), 0, 0.01);
}

TEST(SteadyRuns, WhatHasNoSteadyShapeSaysSo) {
  const Assignments direct{"Time/End = 0", "Time/Shapes = steady"};
  EXPECT_THAT(refusal(shipped("vesicle/parasite", direct)),
              HasSubstr("only for drops and vesicles"));
  EXPECT_THAT(
      [&] {
        simulate(
            shipped("vesicle/tumbling", direct + Assignments{"Mesh/Cell size at bodies = 0.3"}));
      },
      testing::ThrowsMessage<RunFailure>(HasSubstr("Stop when = periodic")));
}

}  // namespace
}  // namespace erythra::test
