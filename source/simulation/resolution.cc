// The members of Case that decide its scales, and its resolution in space and time.

#include "erythra/body/whereabouts.h"
#include "erythra/geometry/cell_sizes.h"
#include "erythra/simulation/case.h"
#include "erythra/simulation/placement.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace erythra {

namespace {

constexpr double most_cells = 1e8;
constexpr double most_control_points = 2e4;

}  // namespace

template <int dim>
double Case<dim>::relaxation_speed() const {
  double speed = 0;
  for (const auto& body : bodies)
    speed = std::max(speed, body->relaxation_speed());
  return speed;
}

template <int dim>
void Case<dim>::choose_scales() {
  length_scale = domain->narrowest_width() / 2;
  for (const auto& body : bodies)
    if (body->host() == nullptr) {
      length_scale = std::min(length_scale, body->shape().radius());
      speed_scale =
          std::max(speed_scale, body->imposed_speed(flow->velocity(body->start_centre(), 0)));
    }
  speed_scale = std::max(speed_scale, shear_rate() * length_scale);
  for (const auto& body : bodies) {
    // Stokes' settling speed, or Newton's if that is less.
    const double radius = body->shape().radius();
    const double pull = std::abs(body->density() - body->outer_density()) * gravity.norm();
    const double settling = pull * density * radius * radius / (4 * viscosity);
    speed_scale = std::max(
        speed_scale, has_inertia() ? std::min(settling, std::sqrt(2 * pull * radius)) : settling);
  }
  // In a weak flow, round-off in the bodies' own forces limits what can be resolved.
  speed_scale = std::max(speed_scale, (speed_scale > 0 ? 1e-4 : 1) * relaxation_speed());
  // If nothing moves, any scale will do.
  if (speed_scale == 0)
    speed_scale = length_scale;
}

template <int dim>
BodyStates<dim> Case<dim>::initial_states_of(const Bodies<dim>& list) const {
  const Section& section = parameters.subsection("Mesh");
  if (domain->narrowest_width() > cell_size * std::exp2(deepest_level))
    section.fail(
        "Cell size at bodies",
        fmt::format("cells of {} at the bodies are too small for a domain that is {} wide.",
                    with_prefix(cell_size, "m"), with_prefix(domain->narrowest_width(), "m")),
        "Check the units of the domain, the bodies and the cell size. " + domain->description());
  BodyStates<dim> states;
  for (const auto& body : list) {
    const double radius = body->shape().radius();
    if (radius > (domain->is_straight() ? 100 : 0.5) * domain->bounds().sizes().maxCoeff())
      body->section().fail(
          "",
          fmt::format("body '{}' has a radius of {}, and is larger than the domain.", body->name(),
                      with_prefix(radius, "m")),
          "Check the units of both, such as a file's Length unit: a bare number is in metres. " +
              domain->description());
    if (2 * pi * (dim - 1) * std::pow(radius / cell_size, dim - 1) > most_control_points)
      section.fail("Cell size at bodies",
                   fmt::format("cells of {} would give '{}' more than {} control points.",
                               with_prefix(cell_size, "m"), body->name(), most_control_points),
                   "Raise the cell size, and check its unit.");
    if (cell_size > radius * (body->host() == nullptr ? 1 : 2))
      section.fail("Cell size at bodies",
                   fmt::format("cells of {} cannot resolve '{}', whose radius is {}.",
                               with_prefix(cell_size, "m"), body->name(), with_prefix(radius, "m")),
                   "Lower the cell size, or leave it out.");
    try {
      states.push_back(body->initial_state(surface_spacing()));
    } catch (const BadValue& bad) {
      body->section().fail("", bad.cause, bad.remedy);
    }
  }
  return states;
}

template <int dim>
std::optional<Gap<dim>> Case<dim>::place_bodies() {
  bodies = single_bodies_;
  initial_states = initial_states_of(bodies);
  for (Population<dim>& population : populations)
    population.set_pattern_states(initial_states_of(population.pattern()));
  if (!populations.empty() && !seeding_) {
    const std::optional<double> given =
        parameters.subsection("Contact").number_unless_auto("Least gap");
    seeding_ = seed(
        populations, initial_states, *domain,
        given ? std::vector{*given} : std::vector{cell_size / 2, cell_size / 4, cell_size / 8});
  }
  std::vector<const Population<dim>*> kinds(bodies.size());
  for (std::size_t kind = 0; kind < populations.size(); ++kind) {
    for (const Member& member : seeding_.value().members[kind])
      populations[kind].add(member, bodies);
    kinds.resize(bodies.size(), &populations[kind]);
  }

  // Each rank starts with a slice of the domain.
  const Communicator communicator(spreads_bodies() ? MPI_COMM_WORLD : MPI_COMM_SELF);
  std::vector<double> places;
  for (const auto& body : bodies)
    places.push_back(body->start_centre()[0]);
  const std::vector<int> holders =
      even_holders(bodies, places, std::vector(bodies.size(), 1), communicator.size());
  initial_states.resize(bodies.size());
  for (std::size_t body = 0; body < bodies.size(); ++body)
    if (holders[body] != communicator.rank())
      initial_states[body] = {};
    else if (kinds[body] != nullptr)
      initial_states[body] = kinds[body]->initial_state(*bodies[body]);
  control_count =
      std::lround(communicator.sum(static_cast<double>(joined_controls(initial_states).cols())));
  return check_placement(bodies, initial_states, *domain,
                         seeding_ ? 2 * seeding_->least_gap : length_scale, communicator);
}

template <int dim>
std::optional<Gap<dim>> Case<dim>::choose_resolution(const Fineness& fineness) {
  const Section& section = parameters.subsection("Mesh");
  const bool is_linear = velocity_element == Element::simplex_bubble;
  const Domain<dim>& meshed = meshed_domain();
  const double quarter = meshed.narrowest_width() / 4;
  const std::optional<double> given_largest = section.number_unless_auto("Largest cell size");
  double largest =
      given_largest.value_or(meshed.is_straight() ? quarter : meshed.bounds().diagonal().norm());
  const std::optional<double> given = section.number_unless_auto("Cell size at bodies");
  cell_size = given_largest.value_or(quarter);
  for (const auto& body : bodies)
    cell_size = std::min(cell_size, body->resolving_cell_size() / (is_linear && dim == 2 ? 2 : 1));
  cell_size = std::min(given.value_or(cell_size), largest);
  if (bodies.empty() && given)
    largest = cell_size;
  auto gap = place_bodies();
  // A population has narrow gaps wherever it starts.
  if (!given && populations.empty() && gap && gap->width() < 1.5 * cell_size) {
    cell_size = std::max(gap->width() / 1.5, cell_size / (dim == 2 ? 4 : 1.5));
    gap = place_bodies();
  }
  // Where the bodies' fine cells would fill half the domain, a mesh that never changes is cheaper.
  double covered = 0;
  for (const auto& body : bodies)
    covered += body->host() == nullptr ? std::pow(2.4 * body->shape().radius() + 3 * cell_size,
                                                  domain->volume_dimension())
                                       : 0;
  if (seeding_ && !given_largest && covered > seeding_->volume / 2)
    largest = cell_size;
  section.note("Cell size at bodies", with_prefix(cell_size, "m"));
  section.note("Largest cell size", meshed.is_straight() || largest == cell_size
                                        ? with_prefix(largest, "m")
                                        : "the mesh's own");
  tiling =
      is_on_simplex(velocity_element) ? meshed.unsplit_tiling(cell_size) : meshed.tiling(cell_size);

  double in_gaps = cell_size;
  if (!bodies.empty() && has_flow()) {
    in_gaps = section.number_unless_auto("Cell size in gaps").value_or(cell_size);
    section.note("Cell size in gaps", with_prefix(in_gaps, "m"));
    // The solver stalls on a surface that is more than twice as fine as the cells around it.
    if (in_gaps > cell_size * size_slack || in_gaps * 2 * size_slack < cell_size)
      section.fail("Cell size in gaps",
                   fmt::format("it must lie between the cell size at bodies, {}, and half of that.",
                               with_prefix(cell_size, "m")),
                   "Check its unit, or lower Cell size at bodies.");
    gap_share_ = in_gaps / cell_size;
  }

  // The cycles of a study share their coarse mesh.
  const double shrinkage = std::exp2(fineness.at_bodies);
  cell_size /= shrinkage;
  mesh.sizes = {cell_size, largest / std::exp2(fineness.anywhere), in_gaps / shrinkage,
                bodies.empty() ? 0 : cell_size, fineness.anywhere};
  if (fineness.at_bodies > 0 || gap_share_ < 1)
    gap = place_bodies();
  if (std::max(meshed.bounds().volume() / std::pow(mesh.sizes.anywhere, dim),
               tiling->cells.size() * std::exp2(dim * fineness.anywhere)) > most_cells)
    section.fail("Largest cell size",
                 fmt::format("cells of {} would make more than {:.0f} cells.",
                             with_prefix(mesh.sizes.anywhere, "m"), most_cells),
                 "Raise the largest cell size, or shorten the domain.");
  frame_follows_bodies = has_flow() && section.choice("Frame") == "bodies";
  return gap;
}

template <int dim>
void Case<dim>::choose_error_control(const Fineness& fineness) {
  if (!has_flow())
    return;
  using Kind = typename StudySettings<dim>::Kind;
  const Section& section = parameters.subsection("Mesh");
  const bool is_linear = velocity_element == Element::simplex_bubble;
  // Away from the bodies, the flow in a plain box or tube is smooth unless inertia makes layers and
  // wakes.
  bool is_needed = !cut_out && (!boundaries.is_plain() || has_inertia() || viscosity_factor ||
                                thinning || is_linear);
  if (study && study->kind != Kind::time)
    is_needed = study->kind == Kind::adaptive;
  double tolerance = section.number_unless_auto("Error tolerance")
                         .value_or(is_needed ? (is_linear || dim == 3 ? 0.1 : 0.05) : 0);
  section.note("Error tolerance", fmt::format("{}", tolerance));
  if (tolerance == 0 && study && study->kind == Kind::adaptive)
    section.fail("Error tolerance", "an adaptive study starts from this tolerance, which is 0.",
                 "Raise it, or set Study/Refinement = uniform.");
  tolerance = fineness.error_tolerance.value_or(
      tolerance / std::exp2(degree_of(velocity_element) * fineness.anywhere));
  if (tolerance > 0) {
    mesh.error_tolerance = tolerance;
    mesh.most_unknowns = section.number("Most unknowns");
  }
  // A flow that is about to start, or has nearly stopped, is judged by the gradients that it has at
  // other times.
  mesh.least_rate = (boundaries.signals(0).size() > 0 ? 0.1 : 0.003) * speed_scale / length_scale;
}

template <int dim>
void Case<dim>::choose_contact(const std::optional<Gap<dim>>& narrowest_gap) {
  const Section& section = parameters.subsection("Contact");
  const double room = narrowest_gap ? narrowest_gap->width() : length_scale;
  contact.least_gap =
      section.number_unless_auto("Least gap")
          .value_or(seeding_ ? std::min({cell_size / 2, seeding_->least_gap, 0.85 * room})
                             : std::min(cell_size, room) / 2);
  if (contact.least_gap > 0.95 * room)
    section.fail("Least gap",
                 narrowest_gap
                     ? fmt::format("at the start, {} is only {}.", describe(*narrowest_gap, bodies),
                                   with_prefix(room, "m"))
                     : "the least gap is as large as a body.",
                 "Lower the least gap, or leave it out.");
  section.note("Least gap", with_prefix(contact.least_gap, "m"));
  contact.pressure = viscosity * (speed_scale + relaxation_speed()) / contact.least_gap +
                     (has_inertia() ? density * speed_scale * speed_scale : 0);
}

template <int dim>
void Case<dim>::choose_steps(const std::optional<Gap<dim>>& narrowest_gap, int halvings) {
  const Section& time = parameters.subsection("Time");

  steps.fixed = time.number_unless_auto("Step");
  if (!steps.fixed) {
    // The flow in a film is sensitive to errors in position.
    double room = narrowest_gap ? std::max(0.5, narrowest_gap->width() / length_scale) : 1;
    // Two bodies may meet later.
    if (parameters.subsections("Body").size() > 1)
      room = 0.5;
    steps.tolerance =
        time.number_unless_auto("Tolerance").value_or(0.004 * (populations.empty() ? room : 1));
    time.note("Tolerance", fmt::format("{:.2g}", steps.tolerance));
  }
  const double shrinkage = std::exp2(halvings);
  if (steps.fixed)
    *steps.fixed /= shrinkage;
  steps.tolerance /= shrinkage * shrinkage;
  steps.longest = steps.end / 20 / shrinkage;
  steps.viscous_time = density / viscosity * std::pow(domain->narrowest_width() / pi, 2);
  steps.speed_scale = speed_scale;
  steps.relaxation_time = length_scale / relaxation_speed();
  steps.smallest =
      time.number_unless_auto("Smallest step")
          .value_or(1e-8 *
                    std::min(length_scale / std::max(speed_scale, relaxation_speed()), steps.end));
  steps.length_scale = length_scale;
  steps.cell_size = cell_size;
  if (steps.fixed && *steps.fixed < steps.smallest)
    time.fail("Step",
              fmt::format("the step is shorter than the smallest one, {:.3g} s.", steps.smallest),
              "Check its unit, or lower Smallest step.");
}

template void Case<2>::choose_scales();
template std::optional<Gap<2>> Case<2>::choose_resolution(const Fineness&);
template void Case<2>::choose_error_control(const Fineness&);
template void Case<2>::choose_contact(const std::optional<Gap<2>>&);
template void Case<2>::choose_steps(const std::optional<Gap<2>>&, int);
template void Case<3>::choose_scales();
template std::optional<Gap<3>> Case<3>::choose_resolution(const Fineness&);
template void Case<3>::choose_error_control(const Fineness&);
template void Case<3>::choose_contact(const std::optional<Gap<3>>&);
template void Case<3>::choose_steps(const std::optional<Gap<3>>&, int);

}  // namespace erythra
