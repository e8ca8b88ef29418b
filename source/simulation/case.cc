#include "erythra/simulation/case.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "erythra/body/saved_cell.h"
#include "erythra/input/text.h"
#include "erythra/simulation/orientation_estimate.h"
#include "erythra/simulation/schema.h"

namespace erythra {

namespace {

DomainContext domain_context(const Section& parameters) {
  const std::string& flow_model = parameters.subsection("Flow").choice("Model");
  return {flow_model == "shear" || flow_model == "Poiseuille",
          parameters.choice("Dimension") == "axisymmetric"};
}

Equations equations_of(const Section& fluid) {
  const std::string& name = fluid.choice("Equations");
  return name == "none"            ? Equations::none
         : name == "Stokes"        ? Equations::stokes
         : name == "Navier-Stokes" ? Equations::navier_stokes
                                   : Equations::unsteady_stokes;
}

template <int dim>
std::optional<Thinning> thinning_of(const Section& parameters, const Domain<dim>& domain) {
  const Section& fluid = parameters.subsection("Fluid");
  if (equations_of(fluid) == Equations::none)
    return std::nullopt;
  return Thinning::read(fluid, [&](double viscosity) {
    const FlowContext<dim> context{domain, viscosity, fluid.number("Density"), equations_of(fluid),
                                   parameters.subsection("Time").number("End")};
    const auto flow = FlowModels<dim>::create(parameters.subsection("Flow"), context);
    return Boundaries<dim>(parameters, context, *flow).shear_rate();
  });
}

}  // namespace

template <int dim>
Case<dim>::Case(const Document& document, const Fineness& fineness)
    : parameters(with_saved_parameters(document), case_schema<dim>()),
      checkpoints(parameters.subsection("Checkpoint")),
      domain(
          DomainModels<dim>::create(parameters.subsection("Geometry"), domain_context(parameters))),
      thinning(thinning_of(parameters, *domain)),
      viscosity(thinning ? thinning->typical_viscosity()
                         : parameters.subsection("Fluid").number("Viscosity")),
      density(parameters.subsection("Fluid").number("Density")),
      equations(equations_of(parameters.subsection("Fluid"))),
      flow(FlowModels<dim>::create(parameters.subsection("Flow"), flow_context())),
      boundaries(parameters, flow_context(), *flow) {
  steps.end = flow_context().end_time;
  read_fluid();
  if (parameters.subsection("Cut-out").is_given())
    cut_out.emplace(document, parameters, flow_context(), boundaries,
                    std::max(fineness.at_bodies, fineness.anywhere));
  read_bodies();
  if (cut_out)
    frame_cut_out();
  read_study();
  read_output();
  choose_scales();
  const auto narrowest_gap = choose_resolution(fineness);
  choose_error_control(fineness);
  choose_contact(narrowest_gap);
  choose_steps(narrowest_gap, fineness.in_time);
  read_solver();
  read_settling();
  if (parameters.subsection("Electric").is_given())
    electric.emplace(*this, fineness);
  if (const Section& section = parameters.subsection("Orientation"); section.is_given()) {
    check_orientation_estimate(*this);
    estimates_orientation = true;
    steps.end = section.choice("Full run") == "yes" ? steps.end : 0;
  }
  openings.emplace(*domain, boundaries, speed_scale, steps.end);
  for (const Population<dim>& population : populations)
    if (electric && population.hematocrit() && openings->have_inlet() && steps.end > 0)
      population.section().fail("Hematocrit",
                                "bodies cannot enter a domain that has an electric field.",
                                "Give a Count, or set Geometry/Periodic = x.");
  parameters.refuse_unread();
}

template <int dim>
FluidProblem<dim> Case<dim>::fluid_problem() const {
  return {meshed_domain(),
          cut_out ? *cut_out->window().flow : *flow,
          cut_out ? cut_out->window().boundaries : boundaries,
          viscosity,
          density,
          velocity_element,
          pressure_element,
          cell_size,
          viscosity_factor,
          gravity,
          cut_out ? &*cut_out : nullptr,
          thinning ? &*thinning : nullptr};
}

template <int dim>
double Case<dim>::shear_rate() const {
  return cut_out && cut_out->is_stored() ? cut_out->flow().record().number("shear_rate")
                                         : boundaries.shear_rate();
}

template <int dim>
void Case<dim>::read_solver() {
  const Section& solver = parameters.subsection("Solver");
  const bool needs_trilinos = is_on_simplex(velocity_element);
  if (needs_trilinos && solver.choice("Method") == "multigrid")
    solver.fail(
        "Method",
        "the multigrid works on quadrilaterals and hexahedra, and this element on simplices.",
        "Choose Trilinos. Or choose Element = Q2-P1disc or Taylor-Hood, which split the "
        "simplices.");
  method = needs_trilinos || solver.choice("Method") == "Trilinos" ? SolverMethod::trilinos
                                                                   : SolverMethod::multigrid;
  solver.note("Method", needs_trilinos ? "Trilinos" : "multigrid");
  // The paths in a crowd are chaotic, and its averages need far less than a single body's.
  const double tolerance =
      solver.number_unless_auto("Tolerance").value_or(populations.empty() ? 1e-6 : 1e-3);
  solver.note("Tolerance", fmt::format("{:g}", tolerance));
  solver_limits = {tolerance * speed_scale, solver.integer("Most iterations"), 0,
                   populations.empty() ? 1 : std::sqrt(bodies.size())};
}

template <int dim>
void Case<dim>::read_settling() {
  const Section& time = parameters.subsection("Time");
  if (steps.end > 0 && time.choice("Stop when") != "end")
    settling = {time.choice("Stop when") == "periodic",
                time.number_unless_auto("Steady tolerance").value_or(1e-3),
                std::min(length_scale / speed_scale, steps.end / 4), steps.end};
  if (bodies.empty() || !has_flow() || time.choice("Shapes") != "steady")
    return;
  const auto refuse = [&](const std::string& cause) {
    time.fail("Shapes", "steady shapes " + cause + ".",
              "Remove this line, and give an End with Stop when = steady.");
  };
  if (has_inertia() || cut_out || !populations.empty())
    refuse("need Stokes flow, without a cut-out and without a population");
  for (const auto& body : bodies)
    if (!body->is_fluid())
      refuse(
          fmt::format("are found only for drops and vesicles, and '{}' is neither", body->name()));
  steady_shape_tolerance = time.number_unless_auto("Steady tolerance").value_or(1e-4);
}

template <int dim>
FlowContext<dim> Case<dim>::flow_context() const {
  return {*domain,
          viscosity,
          density,
          equations,
          parameters.subsection("Time").number("End"),
          thinning ? &*thinning : nullptr};
}

template <int dim>
void Case<dim>::refuse_flow_settings() const {
  constexpr const char* remedy =
      "Remove it, or choose other Equations. Electric/Shapes solves for the field on an earlier "
      "run's shapes.";
  if (parameters.subsection("Flow").choice("Model") != "none")
    parameters.subsection("Flow").fail(
        "Model", "this flow has no effect with Fluid/Equations = none.", remedy);
  for (const Section* boundary : parameters.subsections("Boundary"))
    boundary->fail("", "this condition on the flow has no effect with Fluid/Equations = none.",
                   remedy);
}

template <int dim>
void Case<dim>::read_fluid() {
  if (!has_flow())
    return refuse_flow_settings();
  const Section& fluid = parameters.subsection("Fluid");
  const std::map<std::string, std::pair<Element, Element>> elements{
      {"Q2-P1disc", {Element::quadratic, Element::discontinuous_linear}},
      {"Taylor-Hood", {Element::quadratic, Element::linear}},
      {"P2-P1", {Element::simplex_quadratic, Element::simplex_linear}},
      {"P1-bubble", {Element::simplex_bubble, Element::simplex_linear}}};
  std::tie(velocity_element, pressure_element) = elements.at(fluid.choice("Element"));

  if (fluid.text("Viscosity factor") != "1" &&
      !viscosity_factor.emplace(fluid, "Viscosity factor", 1, 1).is_steady())
    fluid.fail("Viscosity factor", "the viscosity cannot depend on time.",
               "Remove t from the formula.");
  if (has_inertia() && steps.end > 0) {
    const std::string& name = fluid.choice("Start");
    start = name == "steady"      ? Start::steady
            : name == "developed" ? Start::developed
            : name == "rest"      ? Start::rest
                                  : Start::undisturbed;
  }
  if (!parameters.subsections("Body").empty())
    gravity = fluid.vector<dim>("Gravity");
  if (domain->is_axisymmetric() && gravity[1] != 0)
    fluid.fail("Gravity", "in axisymmetric flow, gravity must point along x.",
               "Set its second value to 0.");
}

template <int dim>
void Case<dim>::read_bodies() {
  FlowScales scales{viscosity, shear_rate(), domain->is_axisymmetric()};
  scales.is_uniform = !viscosity_factor && !thinning;
  scales.stated_viscosity = parameters.subsection("Fluid").number("Viscosity") / viscosity;
  if (has_inertia() || !gravity.isZero(0))
    scales.density = density;
  for (const Section* section : parameters.subsections("Body")) {
    if (!Population<dim>::is_asked_by(*section)) {
      single_bodies_.push_back(BodyModels<dim>::create(*section, scales));
      if (auto parasite = single_bodies_.back()->make_parasite())
        single_bodies_.push_back(std::move(parasite));
    } else if (cut_out) {
      section->fail("", "a cut-out cannot hold a population.",
                    "Give each body a subsection of its own.");
    } else {
      populations.emplace_back(*section, scales);
    }
  }
  // Until the members are placed, their patterns stand for them.
  bodies = single_bodies_;
  for (const Population<dim>& population : populations)
    bodies.insert(bodies.end(), population.pattern().begin(), population.pattern().end());
}

template <int dim>
void Case<dim>::frame_cut_out() {
  const Section& fluid = parameters.subsection("Fluid");
  if (bodies.empty())
    parameters.subsection("Cut-out").fail(
        "", "a cut-out needs a body.",
        "Add one, or remove this subsection. Output/Store flow keeps a flow for later cut-outs.");
  if (is_on_simplex(velocity_element) || viscosity_factor || thinning)
    fluid.fail(thinning           ? "Law"
               : viscosity_factor ? "Viscosity factor"
                                  : "Element",
               "a cut-out needs a uniform fluid, on quadrilaterals or hexahedra.",
               "Remove this line, or subsection Cut-out.");
  Box<dim> bounds;
  double radius = 0;
  for (const auto& body : bodies) {
    bounds.extend(widened(Box<dim>(body->start_centre()), body->shape().radius()));
    radius = std::max(radius, body->shape().radius());
  }
  cut_out.value().frame(bounds, radius, parameters.subsections("Body").size() == 1,
                        parameters.subsection("Mesh").choice("Frame") == "bodies");
}

template <int dim>
void Case<dim>::read_study() {
  const Section& section = parameters.subsection("Study");
  if (!section.is_given())
    return;
  using Kind = typename StudySettings<dim>::Kind;
  const std::string& name = section.choice("Refinement");
  StudySettings<dim>& settings = study.emplace();
  settings.kind = name == "time" ? Kind::time : name == "uniform" ? Kind::uniform : Kind::adaptive;
  settings.cycles = section.integer("Cycles");
  if (settings.kind == Kind::time && steps.end == 0)
    section.fail("Refinement", "there are no steps to refine: Time/End is 0.",
                 "Give an end, or refine the mesh.");

  if (section.is_given("Exact potential") && parameters.subsection("Electric").is_given())
    settings.exact_potential = [field = Field<dim>(section, "Exact potential", 1, 1)](
                                   const Point<dim>& position, double time) {
      return field(position, time)[0];
    };
  if (!has_flow() || cut_out)
    return;
  if (section.is_given("Exact velocity") &&
      same_ignoring_case(section.text("Exact velocity"), "flow"))
    settings.exact.velocity = [this](const Point<dim>& position, double time) {
      return flow->velocity(position, time);
    };
  else if (section.is_given("Exact velocity"))
    settings.exact.velocity =
        Field<dim>(section, "Exact velocity", dim, section.number("Speed unit"));
  if (section.is_given("Exact pressure"))
    settings.exact.pressure =
        [field = Field<dim>(section, "Exact pressure", 1, section.number("Pressure unit"))](
            const Point<dim>& position, double time) { return field(position, time)[0]; };
}

template <int dim>
void Case<dim>::read_output() {
  const Section& output = parameters.subsection("Output");
  const auto interval = [&](const char* key, double count) {
    const std::optional<double> given = output.number_unless_auto(key);
    return given == 0.0 ? std::nullopt : std::optional(given.value_or(steps.end / count));
  };
  snapshot_interval = interval("Snapshot interval", 20);
  const auto position = [&](const Section& section, const char* key) {
    return !bodies.empty() && section.is_given(key) ? std::optional(section.number(key))
                                                    : std::nullopt;
  };
  finish_line = position(output, "Finish line");
  contour_depth = position(output, "Contour depth").value_or(contour_depth);
  if (output.is_given("Contour depth") && dim == 2)
    output.fail("Contour depth", "a contour has a depth only in 3D.", "Remove this line.");
  last_position = position(parameters.subsection("Time"), "Last position");
  if (!bodies.empty())
    shape_interval = interval("Shape interval", populations.empty() ? 200 : 50);
  else if (has_flow())
    stores_flow = output.choice("Store flow") == "yes";

  if (!populations.empty() && has_flow())
    statistics.emplace(parameters.subsection("Statistics"), steps.end,
                       populations[0].pattern()[0]->shape().radius(), domain->bounds().sizes()[0]);

  for (const Section* section : parameters.subsections("Probe")) {
    const Point<dim> place = section->vector<dim>("Position");
    if (!domain->walls_near(place, -0.005 * domain->narrowest_width()).empty() ||
        (domain->is_axisymmetric() && place[1] < 0))
      section->fail("Position",
                    fmt::format("the probe '{}' is outside the fluid.", section->name()),
                    "Move it, and check the units. " + domain->description());
    probes.push_back({section->name(), place});
  }
}

template class Case<2>;
template class Case<3>;

}  // namespace erythra
