#include "erythra/fluid/boundaries.h"

#include "erythra/input/text.h"

#include <fmt/ranges.h>

#include <algorithm>

namespace erythra {

template <int dim>
Boundaries<dim>::Boundaries(const Section& parameters, const FlowContext<dim>& context,
                            const Flow<dim>& flow)
    : context_(context),
      flow_(flow),
      names_(context.domain.boundary_names()),
      sections_(size()),
      conditions_(size()),
      profiles_(size()),
      facets_(size()),
      areas_(size()),
      is_plain_(context.domain.is_straight() && !flow.inlet_feed() &&
                parameters.subsections("Boundary").empty()),
      is_uniform_(context.domain.is_straight()),
      shear_rate_(flow.shear_rate()) {
  for (const Section* section : parameters.subsections("Boundary")) {
    const int boundary = boundary_for(*section);
    sections_[boundary] = section;
    conditions_[boundary] = *BoundaryModels<dim>::create(*section);
    is_uniform_ &= conditions_[boundary].is_uniform;
  }
  add_defaults(parameters);
  for (const BoundaryCondition<dim>& condition : conditions_)
    holds_.push_back(condition.hold);
  if (is_plain_)
    return;

  if (has_opening() && !has_walls() &&
      (context.equations == Equations::stokes || context.end_time == 0))
    parameters.subsection("Geometry")
        .fail("", "nothing holds the fluid back: every boundary is open or lets it slip.",
              "Make one a wall, or give its velocity. " + context.domain.description());
  const auto tiling = context.domain.unsplit_tiling(context.domain.narrowest_width() / 4);
  const double pieces =
      std::pow(4000.0 / static_cast<double>(tiling->boundary_faces.size() + 1), 1.0 / (dim - 1));
  for (const BoundaryFace& face : tiling->boundary_faces)
    for (const WallFacet<dim>& facet :
         facets_of(*tiling, face, std::max(2, static_cast<int>(pieces)))) {
      facets_[face.boundary].push_back(facet);
      areas_[face.boundary] +=
          facet.area_vector().norm() * tiling->girth(facet.corners.rowwise().mean());
    }
  prepare_feeds(*tiling);
  measure_velocities(parameters);
  measure_pressures();
  if (context.domain.has_throat())
    measure_throat();
}

template <int dim>
bool Boundaries<dim>::has(Hold first, Hold last) const {
  for (int boundary = 0; boundary < size(); ++boundary)
    if (!names_[boundary].empty() && holds_[boundary] >= first && holds_[boundary] <= last)
      return true;
  return false;
}

template <int dim>
bool Boundaries<dim>::is_inlet(int boundary) const {
  return is_named(names_[boundary], "inlet") ||
         (context_.domain.is_straight() && names_[boundary] == "left");
}

template <int dim>
bool Boundaries<dim>::is_outlet(int boundary) const {
  return is_named(names_[boundary], "outlet") ||
         (context_.domain.is_straight() && names_[boundary] == "right");
}

template <int dim>
int Boundaries<dim>::boundary_for(const Section& section) const {
  const Domain<dim>& domain = context_.domain;
  std::string wanted = section.name();
  for (const auto& [alias, name] : {std::pair{"inlet", "left"}, {"outlet", "right"}})
    if (domain.is_straight() && same_ignoring_case(wanted, alias))
      wanted = name;
  for (int boundary = 0; boundary < size(); ++boundary) {
    if (!same_ignoring_case(names_[boundary], wanted))
      continue;
    if (sections_[boundary] != nullptr)
      section.fail("", fmt::format("the boundary '{}' is described twice.", wanted),
                   "Remove one of the subsections.");
    if (domain.is_axisymmetric() && names_[boundary] == axis_name)
      section.fail("", "the axis takes no condition.", "Remove this subsection.");
    return boundary;
  }
  section.fail(
      "", fmt::format("there is no boundary named '{}'.", section.name()),
      domain.description() + (domain.periods().any()
                                  ? " The ends that Geometry/Periodic joins are no boundaries."
                                  : ""));
}

template <int dim>
void Boundaries<dim>::add_defaults(const Section& parameters) {
  const std::optional<Feed> feed = flow_.inlet_feed();
  bool is_fed = false;
  for (int boundary = 0; boundary < size(); ++boundary) {
    if (sections_[boundary] != nullptr)
      continue;
    BoundaryCondition<dim>& condition = conditions_[boundary];
    const bool is_end = is_inlet(boundary) || is_outlet(boundary);
    if (context_.domain.is_axisymmetric() && names_[boundary] == axis_name) {
      condition.hold = Hold::normal;
    } else if (is_end && !flow_.covers_openings() && (feed || !context_.domain.is_straight())) {
      is_fed |= feed && is_inlet(boundary);
      condition.feed = feed && is_inlet(boundary) ? *feed : Feed{Feed::Kind::pressure, 0};
      condition.hold = condition.feed->kind == Feed::Kind::pressure ? Hold::free : Hold::given;
    } else {
      condition.velocity = [this](const Point<dim>& position, double time) {
        return flow_.velocity(position, time);
      };
    }
  }
  if (feed && !is_fed)
    parameters.subsection("Flow").fail(
        "Model",
        "Poiseuille flow needs an inlet to feed, and no boundary is left whose name starts with "
        "'inlet'.",
        "Name a physical group 'inlet' and give it no subsection Boundary. Or set Model = none "
        "here, and drive the flow from a subsection Boundary. " +
            context_.domain.description());
}

template <int dim>
void Boundaries<dim>::prepare_feeds(const Tiling<dim>& tiling) {
  double shared_area = 0;
  for (int boundary = 0; boundary < size(); ++boundary)
    if (sections_[boundary] == nullptr && is_inlet(boundary))
      shared_area += areas_[boundary];

  for (int boundary = 0; boundary < size(); ++boundary) {
    std::optional<Feed>& feed = conditions_[boundary].feed;
    if (!feed || is_open(boundary))
      continue;
    const DevelopedProfile<dim>& profile = profiles_[boundary].emplace(tiling, boundary, holds_);
    if (feed->kind == Feed::Kind::mean_speed)
      feed->value *= areas_[boundary];
    else if (feed->kind == Feed::Kind::peak_speed)
      feed->value /= profile.peak_speed();
    else if (sections_[boundary] == nullptr)
      feed->value *= areas_[boundary] / shared_area;
    feed->kind = Feed::Kind::flow_rate;
    const double width = context_.domain.volume_dimension() == 2
                             ? areas_[boundary]
                             : std::sqrt(4 * areas_[boundary] / pi);
    shear_rate_ = std::max(shear_rate_, 4 * std::abs(feed->value) * profile.peak_speed() / width);
    peak_speed_ = std::max(peak_speed_, std::abs(feed->value) * profile.peak_speed());
  }
}

template <int dim>
void Boundaries<dim>::measure_velocities(const Section& parameters) {
  const Domain<dim>& domain = context_.domain;
  std::vector<double> times{0};
  if (signals(0).size() > 0) {
    // The golden ratio keeps the samples off the zeros of a periodic course. The first is where the
    // signals peak.
    double strongest = 0;
    for (int sample = 0; sample < 4000; ++sample) {
      const double time = context_.end_time * std::fmod(0.6180339887 * sample, 1);
      if (sample < 16)
        times.push_back(time);
      if (const double strength = signals(time).norm(); strength > strongest)
        std::tie(strongest, times[0]) = std::pair(strength, time);
    }
  }
  for (const double time : times) {
    double net = 0;
    double gross = 0;
    const Section* culprit = &parameters.subsection("Flow");
    for (int boundary = 0; boundary < size(); ++boundary) {
      const Section& section =
          sections_[boundary] != nullptr ? *sections_[boundary] : parameters.subsection("Flow");
      double inflow = flow_rate(boundary, time).value_or(0);
      gross += std::abs(inflow);
      for (std::size_t index = 0;
           conditions_[boundary].velocity && index < facets_[boundary].size(); ++index) {
        const WallFacet<dim>& facet = facets_[boundary][index];
        const Point<dim> centre = facet.corners.rowwise().mean();
        const Point<dim> value = velocity(boundary, centre, time);
        const Point<dim> area =
            facet.area_vector() * (domain.is_axisymmetric() ? 2 * pi * centre[1] : 1);
        if (!value.allFinite())
          section.fail("",
                       fmt::format("the velocity is not finite at ({:.4g}) and t = {:.4g} s.",
                                   fmt::join(centre, ", "), time),
                       "Check the formulas and Length unit.");
        inflow += value.dot(area);
        gross += std::abs(value.dot(area)) + 1e-3 * value.norm() * area.norm();
        if (sections_[boundary] != nullptr)
          peak_speed_ = std::max(peak_speed_, value.norm());
      }
      net += inflow;
      if (inflow != 0 && sections_[boundary] != nullptr)
        culprit = &section;
    }
    if (!has_opening() && std::abs(net) > 0.005 * gross)
      culprit->fail("",
                    fmt::format("{} {:.3g} m^{}/s has no way {}: no boundary is open.",
                                net > 0 ? "an inflow of" : "an outflow of", std::abs(net),
                                domain.volume_dimension(), net > 0 ? "out" : "in"),
                    "Give one a subsection Boundary with Model = pressure, or name a physical "
                    "group 'outlet'. " +
                        domain.description());
  }
  shear_rate_ = std::max(shear_rate_, peak_speed_ / domain.narrowest_width());
}

template <int dim>
void Boundaries<dim>::measure_pressures() {
  Box<1> range;
  for (int boundary = 0; boundary < size(); ++boundary)
    if (is_open(boundary)) {
      const Feed& feed = conditions_[boundary].feed.value();
      range.extend(Point<1>(feed.value))
          .extend(Point<1>(feed.at(0)))
          .extend(Point<1>(feed.course.is_constant() ? feed.value : 0));
    }
  if (range.isEmpty())
    return;
  const Domain<dim>& domain = context_.domain;
  const double width = domain.channel_width();
  double rate = range.sizes()[0] * width /
                (2 * (domain.volume_dimension() - 1) * context_.viscosity *
                 domain.bounds().sizes().maxCoeff());
  // Bernoulli's speed bounds a fast flow.
  if (context_.equations == Equations::navier_stokes)
    rate = std::min(rate, 40 * std::sqrt(range.sizes()[0] / context_.density) / width);
  shear_rate_ = std::max(shear_rate_, rate);
  peak_speed_ = std::max(peak_speed_, rate * width / 4);
}

template <int dim>
void Boundaries<dim>::measure_throat() {
  double inflow = 0;
  for (int boundary = 0; boundary < size(); ++boundary)
    if (is_inlet(boundary) && profiles_[boundary])
      inflow += conditions_[boundary].feed.value().value;
  const double width = context_.domain.narrowest_width();
  const double centreline_speed = 8 * std::abs(inflow) / (pi * width * width);
  shear_rate_ = std::max(shear_rate_, 4 * centreline_speed / width);
  peak_speed_ = std::max(peak_speed_, centreline_speed);
}

template <int dim>
Point<dim> Boundaries<dim>::velocity(int boundary, const Point<dim>& position, double time) const {
  const BoundaryCondition<dim>& condition = conditions_[boundary];
  if (const auto& profile = profiles_[boundary])
    return condition.feed.value().at(time) * profile->velocity(position);
  return condition.velocity ? condition.velocity(position, time) : Point<dim>::Zero();
}

template <int dim>
std::optional<double> Boundaries<dim>::flow_rate(int boundary, double time) const {
  return profiles_[boundary] ? std::optional(conditions_[boundary].feed.value().at(time))
                             : std::nullopt;
}

template <int dim>
Vector Boundaries<dim>::signals(double time) const {
  const Vector own = flow_.signals(time);
  std::vector<double> values(own.begin(), own.end());
  for (int boundary = 0; boundary < size(); ++boundary) {
    const BoundaryCondition<dim>& condition = conditions_[boundary];
    if (condition.feed && !condition.feed->course.is_constant())
      values.push_back(condition.feed->course(time));
    for (std::size_t sample = 1; !condition.is_steady && sample < 7; sample += 2) {
      const Point<dim> place =
          facets_[boundary][facets_[boundary].size() * sample / 7].corners.col(0);
      for (const double component : velocity(boundary, place, time))
        values.push_back(component / (peak_speed_ > 0 ? peak_speed_ : 1));
    }
  }
  return Eigen::Map<const Vector>(values.data(), static_cast<Eigen::Index>(values.size()));
}

template class Boundaries<2>;
template class Boundaries<3>;

}  // namespace erythra
