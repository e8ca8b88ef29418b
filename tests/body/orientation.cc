#include <cmath>
#include <limits>

#include "erythra/body/orientation.h"
#include "support/cases.h"

namespace erythra::test {

namespace {

const Point<3> semi_axes(2, 1, 2);

Point<3> angles_after(const Tensor<3>& gradient, double ratio, double elastic_rate, double time) {
  return OrientationModels(semi_axes, ratio, elastic_rate)
      .follow([&](const Point<3>& position, double) { return gradient * position; },
              Point<3>::Zero(), pi / 4, time, [](const Point<3>&) { return false; })
      .back()
      .angles;
}

/// A in tan θ = tan θ₀ exp(2 A t).
Point<3> rates_in(const Point<3>& extension, double ratio, double elastic_rate) {
  return angles_after(extension.asDiagonal(), ratio, elastic_rate, 1).array().tan().log() / 2;
}

// The rates are from the closed form of Keller and Skalak's equations in an extension.
TEST(Orientation, TheRatesOfTurningInAnExtensionAreRight) {
  for (const auto& [extension, jeffery, equal, viscous] :
       {std::tuple{Point<3>(1, -0.5, -0.5), -0.45, -1.25, -0.68369},
        {Point<3>(1, -1, 0), -0.6, -1.66667, -0.91159}}) {
    EXPECT_NEAR(rates_in(extension, 1, 0)[0], jeffery, 1e-5);
    EXPECT_NEAR(rates_in(extension, 1, 0)[1], equal, 1e-5);
    EXPECT_NEAR(rates_in(extension, 6, 0)[1], viscous, 1e-5);
    EXPECT_NEAR(rates_in(extension, std::numeric_limits<double>::infinity(), 0)[1], jeffery, 1e-5);
    // A soft membrane treads freely, and a stiff one not at all.
    EXPECT_NEAR(rates_in(extension, 6, 1e-5)[2], viscous, 1e-4);
    EXPECT_NEAR(rates_in(extension, 6, 1e4)[2], jeffery, 1e-3);
  }
}

TEST(Orientation, InShearARigidBodyHasJefferysPeriodAndAFluidOneTreads) {
  const Tensor<3> shear = Point<3>::UnitX() * Point<3>::UnitY().transpose();
  const Point<3> angles = angles_after(shear, 1, 0, 2 * pi * (2 + 0.5));
  EXPECT_NEAR(angles[0], pi / 4 - 2 * pi, 1e-6);
  // At equal viscosities cos 2θ = (a² - b²)/(a² + b²).
  EXPECT_NEAR(std::cos(2 * angles[1]), 0.6, 1e-5);
}

}  // namespace

}  // namespace erythra::test
