#include "erythra/simulation/placement.h"

#include "erythra/base/roots.h"
#include "erythra/body/whereabouts.h"

#include <fmt/format.h>
#include <set>

namespace erythra {

namespace {

/// Whether a vertex of one surface lies inside another, or less than `touching` from it.
template <int dim>
bool reaches_into(const Facets<dim>& from, const Facets<dim>& to, const Point<dim>& shift,
                  double touching) {
  return std::any_of(from.vertices().colwise().begin(), from.vertices().colwise().end(),
                     [&](const auto& vertex) {
                       return to.bounds().exteriorDistance(vertex - shift) < touching &&
                              to.closest(vertex - shift).distance < touching;
                     });
}

template <int dim>
bool lies_within(const Points<dim>& points, const Facets<dim>& host, double touching) {
  return std::all_of(points.colwise().begin(), points.colwise().end(),
                     [&](const auto& point) { return host.closest(point).distance < -touching; });
}

template <int dim>
std::string label_of(const Body<dim>& body) {
  const std::optional<Member>& member = body.member();
  return fmt::format("'{}'{}", body.name(),
                     member && member->row ? fmt::format(" (row {})", member->row->line) : "");
}

template <int dim>
[[noreturn]] void refuse_place(const Body<dim>& body, const std::string& cause,
                               const std::string& remedy) {
  if (const std::optional<Member>& member = body.member(); member && member->row)
    member->row->fail(cause, remedy);
  body.section().fail("Center", cause, remedy);
}

/// A cell that keeps its area and volume is at its thinnest as a cylinder with round ends.
template <int dim>
std::string squeezing_hint(const Body<dim>& body) {
  const Shape<dim>& shape = body.shape();
  if (shape.volume_dimension() == 2 || body.is_rigid() || shape.reduced_volume() > 0.999)
    return "";
  const auto volume = [&](double radius) {
    return radius * shape.area() / 2 - 2 * pi / 3 * std::pow(radius, 3);
  };
  return fmt::format(
      " Shape = spherocylinder is the slimmest, and no shape of this area and volume fits a tube "
      "with a radius "
      "below {}.",
      with_prefix(argument_for(shape.volume(), volume, 0, shape.radius()), "m"));
}

template <int dim>
void check_walls(const Body<dim>& body, const Facets<dim>& facets, const Domain<dim>& domain,
                 double touching) {
  double least = touching;
  for (const auto& vertex : facets.vertices().colwise())
    for (const WallDistance<dim>& wall : domain.walls_near(vertex, touching))
      least = std::min(least, wall.distance);
  const std::vector<WallDistance<dim>> beyond = domain.walls_near(body.start_centre(), 0);
  if (!beyond.empty())
    refuse_place(
        body,
        fmt::format("body '{}' passes through a wall: its centre is outside the fluid, by {}.",
                    body.name(), with_prefix(-beyond[0].distance, "m")),
        "Move it, and check the units. " + domain.room_for(facets.vertices()));
  if (least < touching)
    refuse_place(
        body,
        fmt::format(
            "body '{}' {}. It is {} across, and the domain {}.", body.name(),
            least < 0 ? "passes through a wall, by " + with_prefix(-least, "m") : "touches a wall",
            with_prefix(facets.bounds().sizes().maxCoeff(), "m"),
            with_prefix(domain.narrowest_width(), "m")),
        fmt::format("{} Move or turn the body, or enlarge the domain, and check the units.{}",
                    domain.room_for(facets.vertices()), squeezing_hint(body)));
}

template <int dim>
void check_parasite(const Body<dim>& parasite, const Facets<dim>& facets, const Facets<dim>& host,
                    double touching) {
  if (lies_within(facets.vertices(), host, touching))
    return;
  // The largest copy of the parasite that would fit in the same place.
  const Point<dim> centre = parasite.member() ? facets.bounds().center() : parasite.start_centre();
  if (host.closest(centre).distance >= -touching)
    parasite.section().fail("Offset",
                            fmt::format("the centre of '{}' is outside its cell.", parasite.name()),
                            "Reduce the offset.");
  double fits = 0;
  for (double step = 0.5; step > 1e-3; step /= 2) {
    const Points<dim> scaled =
        ((fits + step) * (facets.vertices().colwise() - centre)).colwise() + centre;
    if (lies_within(scaled, host, touching))
      fits += step;
  }
  const double filling = parasite.shape().volume() / parasite.host()->shape().volume();
  parasite.section().fail(
      "Filling fraction",
      fmt::format("the parasite cannot fit inside '{}'.", parasite.host()->name()),
      fmt::format(
          "In this place the filling fraction must be below {:.2f}. A rounder cell holds more.",
          std::floor(100 * filling * std::pow(fits, parasite.shape().volume_dimension())) / 100));
}

template <int dim>
void check_own(const Bodies<dim>& bodies, const Neighbourhood<dim>& near,
               const SurfaceSet<dim>& surfaces, const Domain<dim>& domain) {
  const auto touching = [&](int body) { return 2e-3 * bodies[body]->shape().radius(); };
  for (int index = near.share.first(); index < near.share.end(); ++index) {
    const Body<dim>& body = *bodies[index];
    // A parasite follows its cell in the list.
    if (body.host() != nullptr) {
      check_parasite(body, surfaces[index], surfaces[index - 1], touching(index));
      continue;
    }
    check_walls(body, surfaces[index], domain, touching(index));
    for (int axis = 0; axis < dim; ++axis)
      if (domain.is_periodic(axis) &&
          surfaces[index].bounds().sizes()[axis] + touching(index) > domain.periods()[axis])
        body.section().fail(
            "", fmt::format("body '{}' is longer than the periodic domain.", body.name()),
            "Enlarge the domain, and check the units of both.");
    for (const auto& [other, shift] :
         surfaces.near(widened(surfaces[index].bounds(), touching(index))))
      if (near.indices[other] < near.indices[index] && bodies[other]->host() == nullptr &&
          (reaches_into<dim>(surfaces[index], surfaces[other], shift, touching(index)) ||
           reaches_into<dim>(surfaces[other], surfaces[index], -shift, touching(index))))
        refuse_place(
            body,
            fmt::format("body {} overlaps body {}.", label_of(body), label_of(*bodies[other])),
            "Move them apart. Periodic images count too.");
  }
}

}  // namespace

template <int dim>
std::optional<Gap<dim>> check_placement(const Bodies<dim>& bodies, const BodyStates<dim>& states,
                                        const Domain<dim>& domain, double reach,
                                        const Communicator& communicator) {
  std::set<std::string> names;
  for (const auto& body : bodies)
    if (!names.insert(body->name()).second)
      body->section().fail("", fmt::format("two bodies are named '{}'.", body->name()),
                           "Rename one.");

  const auto near =
      Whereabouts<dim>(surfaces_of(states), domain.periods(), communicator).neighbourhood(reach);
  const SurfaceSet<dim> surfaces(near.surfaces, domain.periods());
  communicator.all_or_fail([&] { check_own(near.pick(bodies), near, surfaces, domain); });

  auto gap = narrowest(find_gaps(surfaces, domain, reach, near.share), near.indices, communicator);
  if (gap && gap->other == gap->surface &&
      gap->width() < 0.02 * bodies[gap->surface]->shape().radius())
    bodies[gap->surface]->section().fail(
        "", fmt::format("body '{}' touches itself.", bodies[gap->surface]->name()),
        "Raise its reduced volume, or do not start it relaxed.");
  return gap;
}

template <int dim>
std::string describe(const Gap<dim>& gap, const Bodies<dim>& bodies) {
  std::string other = "a wall";
  if (gap.other != Gap<dim>::wall)
    other = gap.other == gap.surface ? "itself" : fmt::format("'{}'", bodies[gap.other]->name());
  return fmt::format("the gap between '{}' and {}", bodies[gap.surface]->name(), other);
}

template std::optional<Gap<2>> check_placement(const Bodies<2>&, const BodyStates<2>&,
                                               const Domain<2>&, double, const Communicator&);
template std::optional<Gap<3>> check_placement(const Bodies<3>&, const BodyStates<3>&,
                                               const Domain<3>&, double, const Communicator&);
template std::string describe(const Gap<2>&, const Bodies<2>&);
template std::string describe(const Gap<3>&, const Bodies<3>&);

}  // namespace erythra
