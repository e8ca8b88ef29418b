#pragma once

#include "erythra/surface/shape.h"

namespace erythra {

/// A cylinder along x with round ends. No other shape of this area and volume fits a narrower tube.
std::unique_ptr<Shape<3>> spherocylinder(double area, double reduced_volume);

}  // namespace erythra
