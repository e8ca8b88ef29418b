#include "erythra/fluid/flow.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <random>

namespace erythra {

namespace {

template <int dim>
class ExpressionFlow final : public Flow<dim> {
 public:
  static void declare(Schema& schema) {
    schema.text("Velocity",
                "A formula in x, y, z and t for each component, separated by semicolons. It must "
                "be free of divergence.");
    schema
        .text("Force",
              "The same for the force per volume. auto: the one that sustains the velocity, with a "
              "uniform pressure.")
        .preset("auto");
    Field<dim>::declare_length_unit(schema);
    schema.quantity("Speed unit", dimensions::speed, "Of the velocity's formulas.")
        .preset("1")
        .positive();
    schema.quantity("Force unit", dimensions::force_density, "Of the force's formulas.")
        .preset("1")
        .positive();
  }

  ExpressionFlow(const Section& section, const FlowContext<dim>& context)
      : context_(context),
        velocity_(section, "Velocity", dim, section.number("Speed unit")),
        step_(1e-3 * context.domain.narrowest_width()) {
    if (!section.is_auto("Force"))
      force_.emplace(section, "Force", dim, section.number("Force unit") / context.viscosity);
    else if (context.thinning != nullptr)
      section.fail("Force", "the force that sustains a thinning fluid is not found automatically.",
                   "Give it as a formula, which may be 0.");
    choose_samples();
    check(section);
    if (context.domain.periods().minCoeff() > 0 && context.equations == Equations::stokes)
      section.fail("Model", "without a wall, the mean of the velocity cannot be imposed.",
                   "Remove an axis from Geometry/Periodic.");
  }

  Point<dim> velocity(const Point<dim>& position, double time) const override {
    return velocity_(position, time);
  }

  Point<dim> body_force(const Point<dim>& position, double time) const override {
    if (force_)
      return (*force_)(position, time);
    const Point<dim> centre = velocity(position, time);
    const Slopes slopes = slopes_at(position, time);
    Point<dim> laplacian = (slopes.sum - 2 * dim * centre) / (step_ * step_);
    if (context_.domain.is_axisymmetric())
      laplacian +=
          (slopes.gradient.col(1) - centre[1] / position[1] * Point<dim>::UnitY()) / position[1];

    Point<dim> acceleration = Point<dim>::Zero();
    if (context_.equations == Equations::navier_stokes)
      acceleration = slopes.gradient * centre;
    if (const double lapse = 1e-6 * context_.end_time;
        context_.equations != Equations::stokes && lapse > 0 && !velocity_.is_steady())
      acceleration += (4 * velocity(position, time + lapse) - velocity(position, time + 2 * lapse) -
                       3 * centre) /
                      (2 * lapse);
    return context_.density / context_.viscosity * acceleration - laplacian;
  }

  bool has_uniform_force() const override { return false; }
  bool is_explicit() const override { return true; }
  double shear_rate() const override { return shear_rate_; }
  bool varies_along(int axis) const override {
    return velocity_.varies_along(axis) || (force_ && force_->varies_along(axis));
  }

  Vector signals(double time) const override {
    if (velocity_.is_steady() && (!force_ || force_->is_steady()))
      return {};
    const double width = context_.domain.narrowest_width();
    const Eigen::Index count = std::min<Eigen::Index>(4, samples_.size());
    Points<dim> values = Points<dim>::Zero(dim, 2 * count);
    for (Eigen::Index sample = 0; sample < count; ++sample) {
      values.col(sample) = velocity(samples_[sample], time);
      if (force_)
        values.col(count + sample) = (*force_)(samples_[sample], time) * width * width / 8;
    }
    return flattened(values) / (shear_rate_ > 0 ? shear_rate_ * width / 4 : 1);
  }

 private:
  struct Slopes {
    Tensor<dim> gradient;
    /// Of the velocities at the stencil's outer points.
    Point<dim> sum;
  };

  Slopes slopes_at(const Point<dim>& position, double time) const {
    Slopes slopes{{}, Point<dim>::Zero()};
    for (int axis = 0; axis < dim; ++axis) {
      const Point<dim> ahead = velocity(position + step_ * Point<dim>::Unit(axis), time);
      const Point<dim> behind = velocity(position - step_ * Point<dim>::Unit(axis), time);
      slopes.gradient.col(axis) = (ahead - behind) / (2 * step_);
      slopes.sum += ahead + behind;
    }
    return slopes;
  }

  void choose_samples() {
    const Domain<dim>& domain = context_.domain;
    std::mt19937 random(1);
    std::uniform_real_distribution<double> fraction(0, 1);
    for (int attempt = 0; attempt < 20000 && samples_.size() < 200; ++attempt) {
      const Point<dim> position =
          domain.bounds().min() + Point<dim>::NullaryExpr([&] { return fraction(random); })
                                      .eval()
                                      .cwiseProduct(domain.bounds().sizes());
      if (domain.walls_near(position, 2 * step_).empty() &&
          (!domain.is_axisymmetric() || position[1] > 2 * step_))
        samples_.push_back(position);
    }
  }

  void check(const Section& section) {
    const Domain<dim>& domain = context_.domain;
    const double width = domain.narrowest_width();
    std::vector<double> divergences{0};
    double mismatch = 0;
    for (std::size_t sample = 0; sample < samples_.size(); ++sample) {
      const Point<dim>& position = samples_[sample];
      const double time =
          context_.end_time * static_cast<double>(sample) / static_cast<double>(samples_.size());
      const Tensor<dim> gradient = slopes_at(position, time).gradient;
      const double force = force_ ? (*force_)(position, time).norm() : 0;
      if (!gradient.allFinite() || !std::isfinite(force))
        section.fail(gradient.allFinite() ? "Force" : "Velocity",
                     fmt::format("the formulas are not finite at ({:.4g}) and t = {:.4g} s.",
                                 fmt::join(position, ", "), time),
                     "Check them and Length unit.");
      for (int axis = 0; axis < dim; ++axis)
        mismatch += (velocity(position + domain.periods()[axis] * Point<dim>::Unit(axis), time) -
                     velocity(position, time))
                        .norm();
      shear_rate_ = std::max({shear_rate_, gradient.cwiseAbs().maxCoeff(), force * width / 8});
      divergences.push_back(
          std::abs(gradient.trace() +
                   (domain.is_axisymmetric() ? velocity(position, time)[1] / position[1] : 0)));
    }
    // A few stencils may straddle a kink.
    std::sort(divergences.begin(), divergences.end());
    if (divergences[divergences.size() * 19 / 20] > 1e-3 * shear_rate_)
      section.fail(
          "Velocity",
          fmt::format("the velocity has a divergence of up to {:.3g} 1/s.", divergences.back()),
          "The fluid is incompressible: correct the formulas.");
    if (!(mismatch <= 1e-3 * shear_rate_ * width))
      section.fail("Velocity", "the velocity does not repeat along a periodic direction.",
                   "Correct the formulas, or change Geometry/Periodic.");
  }

  FlowContext<dim> context_;
  Field<dim> velocity_;
  std::optional<Field<dim>> force_;
  /// Of the finite differences.
  double step_;
  std::vector<Point<dim>> samples_;
  double shear_rate_ = 0;
};

constexpr const char* expression_meaning =
    "Any flow without bodies. The walls move with it, and a body force sustains it.";
const bool expression_registered =
    FlowModels<2>::add<ExpressionFlow<2>>("expression", expression_meaning) &&
    FlowModels<3>::add<ExpressionFlow<3>>("expression", expression_meaning);

}  // namespace

}  // namespace erythra
