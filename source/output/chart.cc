#include "erythra/output/chart.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "erythra/input/units.h"

namespace erythra {

namespace {

/// Round values that cover a range.
struct Ticks {
  Ticks(double lowest, double highest, double most) {
    const double range = std::max(
        {highest - lowest, 0.02 * std::abs(highest), highest == lowest && lowest == 0 ? 1.0 : 0.0});
    const double decade = std::pow(10, std::floor(std::log10(range / most)));
    const double needed = range / most / decade;
    step = decade * (needed > 5 ? 10 : needed > 2 ? 5 : 2);
    const double margin = (range - (highest - lowest)) / 2;
    lowest -= margin;
    highest += margin;
    first = std::floor(lowest / step + 1e-3);
    count = std::max(1, static_cast<int>(std::ceil(highest / step - first - 1e-3)));
  }

  double value(int tick) const { return (first + tick) * step; }
  double fraction(double at) const { return (at / step - first) / count; }

  double step;
  double first;
  int count;
};

std::string labelled(double value, const std::string& unit) {
  return unit.empty() || unit == "°" ? fmt::format("{:.4g}{}", value, unit)
                                     : with_prefix(value, unit);
}

Box<2> range_of(const Chart& chart) {
  Box<2> range;
  for (const Chart::Curve& curve : chart.curves)
    for (const Point<2>& point : curve.points)
      range.extend(point);
  return range;
}

}  // namespace

Colour curve_colour(std::size_t curve) {
  const std::array<Colour, 7> colours{
      Colour(0, 0.45, 0.7), {0.84, 0.37, 0},    {0, 0.62, 0.45}, {0.8, 0.47, 0.65},
      {0.9, 0.62, 0},       {0.34, 0.71, 0.91}, {0, 0, 0}};
  return colours[curve % colours.size()];
}

void plot(const std::vector<Chart>& charts, const std::string& title,
          const std::filesystem::path& file) {
  constexpr int pitch = 250;
  constexpr std::size_t most_labels = 7;
  const Point<2> size(740, -180);
  Canvas canvas(1150, 50 + pitch * static_cast<int>(charts.size()));
  canvas.text(title, {24, 32}, 22, 0);
  Box<2> all;
  for (const Chart& chart : charts)
    all.extend(range_of(chart));
  const Ticks times(all.min()[0], all.max()[0], 9);

  for (std::size_t row = 0; row < charts.size(); ++row) {
    const Chart& chart = charts[row];
    const Ticks values(range_of(chart).min()[1], range_of(chart).max()[1], 6);
    const Point<2> origin(120, 10 + pitch * (static_cast<double>(row) + 1));
    const auto pixels = [&](const std::vector<Point<2>>& points) {
      Points<2> result(2, points.size());
      for (std::size_t index = 0; index < points.size(); ++index)
        result.col(index) = origin + size.cwiseProduct(Point<2>(times.fraction(points[index][0]),
                                                                values.fraction(points[index][1])));
      return result;
    };
    canvas.text(chart.quantity, origin + Point<2>(0, size[1] - 12), 17, 0);
    for (int tick = 0; tick <= times.count; ++tick) {
      const Points<2> ends = pixels(
          {{times.value(tick), values.value(0)}, {times.value(tick), values.value(values.count)}});
      canvas.line(ends, Colour::Constant(0.85), 1);
      canvas.text(labelled(times.value(tick), "s"), ends.col(0) + Point<2>(0, 20), 14, 0.5);
    }
    for (int tick = 0; tick <= values.count; ++tick) {
      const Points<2> ends = pixels(
          {{times.value(0), values.value(tick)}, {times.value(times.count), values.value(tick)}});
      canvas.line(ends, Colour::Constant(0.85), 1);
      canvas.text(labelled(values.value(tick), chart.unit), ends.col(0) + Point<2>(-8, 5), 14, 1);
    }
    for (std::size_t index = 0; index < chart.curves.size(); ++index) {
      canvas.line(pixels(chart.curves[index].points), curve_colour(index), 2);
      if (chart.curves[index].label.empty() || index >= most_labels)
        continue;
      const Point<2> entry = origin + size + Point<2>(20, 10 + 24 * static_cast<double>(index));
      canvas.line((Points<2>(2, 2) << entry, entry + Point<2>(22, 0)).finished(),
                  curve_colour(index), 3);
      canvas.text(chart.curves[index].label, entry + Point<2>(30, 5), 15, 0);
    }
  }
  canvas.save(file);
}

}  // namespace erythra
