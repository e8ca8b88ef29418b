#include <array>
#include <cmath>

#include <fmt/format.h>

#include "erythra/output/canvas.h"
#include "erythra/output/chart.h"
#include "erythra/output/convergence.h"

namespace erythra {

namespace {

/// After so many curves the colours repeat, and the markers change.
constexpr std::size_t colour_count = 7;

struct Curve {
  void add(double work, double error) {
    if (!(work > 0 && error > 0))
      return;
    logarithms.conservativeResize(2, logarithms.cols() + 1);
    logarithms.rightCols<1>() << std::log10(work), std::log10(error);
  }

  std::string label;
  Points<2> logarithms = Points<2>(2, 0);
};

std::vector<Curve> curves_of(const Convergence& convergence) {
  const std::vector<Cycle>& cycles = convergence.cycles();
  const auto work = [&](const Cycle& cycle) {
    return static_cast<double>(convergence.refines_time() ? cycle.steps : cycle.unknowns);
  };
  std::vector<Curve> curves;
  for (const auto& [name, error] : cycles[0].errors) {
    curves.push_back({name});
    for (const Cycle& cycle : cycles)
      curves.back().add(work(cycle), cycle.errors[name]);
  }
  if (!curves.empty())
    return curves;

  for (const std::string& name : convergence.telling_values()) {
    const Extrapolation limit = convergence.extrapolate(name, cycles.size() - 1);
    curves.push_back({name});
    for (const Cycle& cycle : cycles)
      curves.back().add(work(cycle),
                        std::max(limit.error, std::abs(cycle.values[name] - limit.value)) /
                            std::abs(limit.value));
  }
  curves.resize(std::min(curves.size(), 3 * colour_count));
  return curves;
}

Points<2> marker(const Point<2>& centre, std::size_t curve) {
  const int corners = std::array{24, 4, 3}[curve / colour_count];
  Points<2> outline(2, corners);
  for (int corner = 0; corner < corners; ++corner)
    outline.col(corner) =
        centre + (corners > 4 ? 5 : 7) * Point<2>(std::sin(2 * pi * corner / corners),
                                                  -std::cos(2 * pi * corner / corners));
  return outline;
}

}  // namespace

void plot(const Convergence& convergence, const std::string& title,
          const std::filesystem::path& file) {
  const std::vector<Curve> curves = curves_of(convergence);
  Box<2> range;
  for (const Curve& curve : curves)
    for (const auto& point : curve.logarithms.colwise())
      range.extend(point);
  if (range.isEmpty())
    range.extend(Point<2>(1, -1));
  range = {Point<2>((range.min().array() - 0.01).floor()),
           Point<2>((range.max().array() + 0.01).ceil())};

  Canvas canvas(1100, 700);
  const auto pixels = [&](const Points<2>& points) -> Points<2> {
    return (Point<2>(680, -550).cwiseQuotient(range.sizes()).asDiagonal() *
            (points.colwise() - range.min()))
               .colwise() +
           Point<2>(90, 630);
  };
  for (const int axis : {0, 1})
    for (auto decade = static_cast<int>(range.min()[axis]); decade <= range.max()[axis]; ++decade) {
      Points<2> ends(2, 2);
      ends << range.min(), range.max();
      ends.row(axis).setConstant(decade);
      canvas.line(pixels(ends), Colour::Constant(0.8), 1);
      canvas.text(fmt::format("1e{}", decade),
                  pixels(ends).col(0) + (axis == 0 ? Point<2>(0, 24) : Point<2>(-10, 6)), 16,
                  axis == 0 ? 0.5 : 1);
    }
  const bool is_exact =
      convergence.cycles()[0].errors.begin() != convergence.cycles()[0].errors.end();
  canvas.text(title, {24, 34}, 22, 0);
  canvas.text(is_exact ? "root mean square error" : "estimated relative error", {24, 64}, 17, 0);
  canvas.text(convergence.refines_time() ? "steps" : "unknowns", {430, 684}, 17, 0.5);

  for (std::size_t index = 0; index < curves.size(); ++index) {
    const Colour colour = curve_colour(index);
    const Points<2> points = pixels(curves[index].logarithms);
    canvas.line(points, colour, 2);
    for (const auto& point : points.colwise())
      canvas.fill(marker(point, index), colour);
    const Point<2> entry(800, 90 + 26 * static_cast<double>(index));
    canvas.fill(marker(entry, index), colour);
    canvas.text(curves[index].label, entry + Point<2>(16, 6), 16, 0);
  }
  canvas.save(file);
}

}  // namespace erythra
