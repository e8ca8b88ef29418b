#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "erythra/base/algebra.h"
#include "erythra/output/canvas.h"

namespace erythra {

/// Okabe and Ito's colours, which readers with any colour vision tell apart. They repeat after
/// seven.
Colour curve_colour(std::size_t curve);

/// Curves over time.
struct Chart {
  struct Curve {
    std::string label;
    std::vector<Point<2>> points;
  };

  std::string quantity;
  /// It gets an SI prefix unless it is empty or "°".
  std::string unit;
  std::vector<Curve> curves = {};
};

/// Draws the charts one above another, over the same times. Each needs a point.
void plot(const std::vector<Chart>& charts, const std::string& title,
          const std::filesystem::path& file);

}  // namespace erythra
