#include "erythra/fluid/flow.h"
#include "erythra/fluid/thinning.h"

namespace erythra {

namespace {

template <int dim>
class Poiseuille final : public Flow<dim> {
 public:
  static void declare(Schema& schema) {
    schema.quantity("Centerline speed", dimensions::speed,
                    "The speed on the axis without bodies. In a periodic channel the pressure "
                    "gradient that gives it is held.");
    schema.quantity("Flow rate", flow_rate_dimension<dim>(),
                    "Held; replaces Centerline speed. In 2D it is per unit depth, in m^2/s. "
                    "Several inlets share it by area.");
    schema.quantity("Pressure drop", dimensions::pressure,
                    "From inlet to outlet, or over one period; replaces the other two.");
    TimeCourse::declare(schema, "whichever of the three is given");
  }

  Poiseuille(const Section& section, const FlowContext<dim>& context)
      : domain_(context.domain),
        feed_(read_feed(section)),
        thinning_(feed_.kind == Feed::Kind::peak_speed ? context.thinning : nullptr) {
    const bool is_duct =
        dim == 3 && !domain_.is_round() && domain_.periods().tail(dim - 1).isZero(0);
    if (thinning_ != nullptr && (!domain_.is_straight() || !domain_.is_periodic(0) || is_duct))
      section.fail(
          "Centerline speed",
          "a thinning fluid has a known centerline speed only in a periodic plane channel or tube.",
          "Give Flow rate or Pressure drop.");
    const double length = domain_.bounds().sizes()[0];
    if (domain_.is_straight() && !domain_.conductance())
      section.fail("Model", "Poiseuille flow needs walls along x, and there are none.",
                   "Remove y from Geometry/Periodic.");
    if (feed_.kind == Feed::Kind::pressure)
      gradient_ = feed_.value / (context.viscosity * length);
    else if (feed_.kind == Feed::Kind::flow_rate)
      gradient_ = feed_.value / domain_.rough_conductance();
    else if (domain_.is_straight())
      gradient_ = feed_.value / domain_.developed_profile(Point<dim>::Zero());
    else if (domain_.is_periodic(0))
      section.fail("Centerline speed", "this periodic geometry has no one centerline speed.",
                   "Give Flow rate or Pressure drop.");
  }

  Point<dim> velocity(const Point<dim>& position, double time) const override {
    const double profile = domain_.developed_profile(position);
    return (profile == 0 ? 0 : gradient_ * feed_.course(time) * profile) * Point<dim>::UnitX();
  }

  Point<dim> body_force(const Point<dim>& /*position*/, double time) const override {
    if (const double half = domain_.channel_width() / 2; thinning_ != nullptr)
      return (domain_.is_round() ? 2 : 1) * thinning_->wall_stress(feed_.at(time) / half) /
             (half * thinning_->typical_viscosity()) * Point<dim>::UnitX();
    return (domain_.is_periodic(0) ? gradient_ * feed_.course(time) : 0) * Point<dim>::UnitX();
  }

  typename Flow<dim>::Kind kind() const override { return Flow<dim>::Kind::poiseuille; }

  bool is_developed() const override {
    return domain_.is_periodic(0) && domain_.is_straight() && feed_.course.is_constant();
  }

  std::optional<Feed> held_flow_rate() const override {
    return domain_.is_periodic(0) && feed_.kind == Feed::Kind::flow_rate ? std::optional(feed_)
                                                                         : std::nullopt;
  }

  std::optional<Feed> inlet_feed() const override {
    return covers_openings() ? std::nullopt : std::optional(feed_);
  }

  bool covers_openings() const override {
    return domain_.is_periodic(0) || (domain_.is_straight() && feed_.kind != Feed::Kind::pressure);
  }

  /// At the wall of a plane channel or a tube.
  double shear_rate() const override {
    const double width = domain_.channel_width();
    if (domain_.is_straight())
      return 4 * std::abs(gradient_) * domain_.developed_profile(Point<dim>::Zero()) / width;
    return domain_.is_periodic(0)
               ? std::abs(gradient_) * width / (2 * (domain_.volume_dimension() - 1))
               : 0;
  }

  Vector signals(double time) const override {
    return Vector::Constant(feed_.course.is_constant() ? 0 : 1, feed_.course(time));
  }

 private:
  static Feed read_feed(const Section& section) {
    section.exclude("Centerline speed", "Flow rate");
    section.exclude("Centerline speed", "Pressure drop");
    section.exclude("Flow rate", "Pressure drop");
    if (section.is_given("Flow rate"))
      return {Feed::Kind::flow_rate, section.number("Flow rate"), TimeCourse(section)};
    if (section.is_given("Pressure drop"))
      return {Feed::Kind::pressure, section.number("Pressure drop"), TimeCourse(section)};
    return {Feed::Kind::peak_speed, section.number("Centerline speed"), TimeCourse(section)};
  }

  const Domain<dim>& domain_;
  Feed feed_;
  /// Null unless it decides the force for a centreline speed.
  const Thinning* thinning_;
  /// Of the pressure, negated and divided by the viscosity.
  double gradient_ = 0;
};

constexpr const char* poiseuille_meaning =
    "Developed flow along x. A body force drives it if x is periodic. Otherwise a box or tube has "
    "the developed "
    "profile at both ends, and any other geometry has it at its inlets and is open at its outlets.";
const bool poiseuille_registered =
    FlowModels<2>::add<Poiseuille<2>>("Poiseuille", poiseuille_meaning) &&
    FlowModels<3>::add<Poiseuille<3>>("Poiseuille", poiseuille_meaning);

}  // namespace

}  // namespace erythra
