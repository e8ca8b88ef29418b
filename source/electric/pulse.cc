#include "erythra/electric/pulse.h"

#include <algorithm>
#include <cmath>

namespace erythra {

std::size_t Pulse::greatest() const {
  return std::max_element(
             samples_.begin(), samples_.end(),
             [](const Point<2>& a, const Point<2>& b) { return std::abs(a[1]) < std::abs(b[1]); }) -
         samples_.begin();
}

Point<2> Pulse::peak() const {
  const std::size_t top = greatest();
  if (top == 0 || top + 1 == samples_.size())
    return samples_[top];
  const Point<2> before = samples_[top - 1] - samples_[top];
  const Point<2> after = samples_[top + 1] - samples_[top];
  const double curvature = (after[1] / after[0] - before[1] / before[0]) / (after[0] - before[0]);
  const double slope = after[1] / after[0] - curvature * after[0];
  const double shift = curvature != 0 ? -slope / (2 * curvature) : 0;
  return samples_[top] + shift * Point<2>(1, slope / 2);
}

std::optional<double> Pulse::width() const {
  const double half = peak()[1] / 2;
  const auto crossing = [&](auto sample, auto end) -> std::optional<double> {
    for (; half != 0 && sample + 1 != end; ++sample)
      if (const Point<2> step = sample[1] - sample[0]; sample[1][1] / half < 1)
        return sample[0][0] + step[0] * (half - sample[0][1]) / step[1];
    return std::nullopt;
  };
  const auto top = samples_.begin() + greatest();
  const auto rise = crossing(std::reverse_iterator(top + 1), samples_.rend());
  const auto fall = crossing(top, samples_.end());
  return rise && fall ? std::optional(*fall - *rise) : std::nullopt;
}

}  // namespace erythra
