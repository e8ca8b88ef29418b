#include "erythra/body/markers.h"
#include "support/cases.h"

namespace erythra::test {
namespace {

/// The first marker's angle, without its jumps.
template <int dim>
std::pair<Results, std::vector<double>> with_marker(const Document& document) {
  std::vector<double> angles;
  const Results results = simulate<dim>(document, [&](const View<dim>& view) {
    const double angle = measure_markers(view).at(0).second["angle"];
    angles.push_back(angles.empty() ? angle
                                    : angles.back() + std::remainder(angle - angles.back(), 360));
  });
  return {results, angles};
}

TEST(Markers, OneCirclesAVesicleAtItsMembranesSpeed) {
  // The perimeter over the speed of doc/verification.md.
  const double period = 2 * pi / 0.34843;
  const auto [results, angles] =
      with_marker<2>(shipped("vesicle/steady", {"Body cell/Marker top/Direction = 0, 1",
                                                fmt::format("Time/End = {}", period)}));
  EXPECT_NEAR(angles.back() - angles.front(), -360, 2);
}

TEST(Markers, OneKeepsItsMaterialPointWhileADropsMeshSlides) {
  const auto turn = [](double cell_size) {
    const std::vector<double> angles =
        with_marker<2>(shipped("drop/shear",
                               {"Body drop/Marker top/Direction = 0, 1",
                                "Body drop/Surface tension = 4", "Time/End = 8", "Time/Step = 0.05",
                                fmt::format("Mesh/Cell size at bodies = {}", cell_size)}))
            .second;
    return angles.back() - angles.front();
  };
  const double coarse = turn(0.2);
  EXPECT_LT(coarse, -150);
  EXPECT_NEAR(coarse, turn(0.1), 1.5);
}

TEST(Markers, AlongYOneSitsInTheDimple) {
  const Case<3> setup(shipped("red_cell/shear", {"Body cell/Marker dimple/Direction = 0, 1, 0",
                                                 "Body cell/Inclination = 90"}));
  // Evans and Fung's cell is 0.81 µm thick there.
  EXPECT_LT((marker_positions(setup.initial_states[0]).col(0) - Point<3>(-0.405e-6, 0, 0)).norm(),
            0.02e-6);
  EXPECT_THAT(refusal<3>(shipped("red_cell/shear", {"Body cell/Marker dimple/Direction = 0"})),
              testing::HasSubstr("direction"));
}

TEST(Contours, AnEllipsoidHasThoseOfItsEllipses) {
  const Assignments ellipsoid{"Dimension = 3",
                              "Geometry/Size = 8, 8, 8",
                              "Fluid/Equations = none",
                              "Body a/Model = rigid",
                              "Body a/Motion = prescribed",
                              "Body a/Semi-axes = 2, 1, 1.5",
                              "Body a/Center = 0, 0.5, 1",
                              "Mesh/Cell size at bodies = 0.15"};
  const Results whole = simulate<3>(written(ellipsoid));
  EXPECT_THAT(whole.last("contour_area"), is_within(2e-3, 2 * pi));
  // The perimeter of an ellipse with the semi-axes 2 and 1.
  EXPECT_NEAR(whole.last("contour_deformation"), 1 - 2 * pi * std::sqrt(2) / 9.68845, 5e-4);
  EXPECT_NEAR(whole.last("contour_aspect"), 2, 5e-3);
  EXPECT_NEAR(whole.last("contour_y"), 0.5, 1e-3);
  EXPECT_NEAR(whole.last("contour_middle_y"), 0.5, 1e-3);
  EXPECT_NEAR(whole.last("extent_deformation"), 1.0 / 3, 1e-3);
  EXPECT_NEAR(whole.last("shear_deformation"), 1.0 / 7, 1e-3);

  // The slab reaches to 0.75 below the centre, where the section has three quarters of that area.
  const Results slab = simulate<3>(written(ellipsoid + Assignments{"Output/Contour depth = 0.5"}));
  EXPECT_THAT(slab.last("contour_area"), is_within(3e-3, 1.5 * pi));
  EXPECT_EQ(simulate<3>(written(ellipsoid + Assignments{"Output/Contour depth = 0.5",
                                                        "Body a/Center = 0, 0, 2"}))
                .last("contour_area"),
            0);
}

}  // namespace
}  // namespace erythra::test
