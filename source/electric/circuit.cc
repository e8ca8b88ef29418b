#include "erythra/electric/circuit.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "erythra/base/error.h"
#include "erythra/base/gauss.h"
#include "erythra/input/text.h"

namespace erythra {

template <int dim>
void Circuit<dim>::declare(Schema& schema) {
  schema.quantity("Conductivity", dimensions::conductivity, "Of the electrolyte.").positive();
  schema.text("Conductivity factor", "A formula in x, y and z that multiplies it.").preset("1");
  Field<dim>::declare_length_unit(schema);
  Dimension current = dimensions::current;
  current.unit_per_depth = dim == 2 ? current.unit_per_depth : nullptr;
  schema.quantity("Voltage", dimensions::voltage, "Held, from the anode to the cathode.");
  schema.quantity("Current", current,
                  "Held; replaces Voltage. In 2D it is per unit depth, in A/m.");
  schema
      .text("Anode",
            "The names of its boundaries, separated by commas. auto: the inlets, or left. A domain "
            "that is periodic in x has its ends here.")
      .preset("auto");
  schema.text("Cathode", "The same. auto: the outlets, or right.").preset("auto");
  schema.quantity("Cathode potential", dimensions::voltage, "It only shifts the potential.")
      .preset("0");
}

template <int dim>
Circuit<dim>::Circuit(const Section& section, const Domain<dim>& domain)
    : domain_(domain),
      conductivity_(section.number("Conductivity")),
      holds_(domain.boundary_names().size(), Hold::free),
      holds_current_(section.is_given("Current")),
      drive_(section.number(holds_current_ ? "Current" : "Voltage")),
      cathode_potential_(section.number("Cathode potential")) {
  section.exclude("Voltage", "Current");
  if (section.text("Conductivity factor") != "1" &&
      !factor_.emplace(section, "Conductivity factor", 1, 1).is_steady())
    section.fail("Conductivity factor", "the conductivity cannot depend on time.",
                 "Remove t from the formula.");
  read_electrode(section, "Anode", "inlet", "left", Hold::given);
  read_electrode(section, "Cathode", "outlet", "right", Hold::wall);
  check(section);
}

template <int dim>
void Circuit<dim>::read_electrode(const Section& section, const char* key, const char* end,
                                  const char* side, Hold hold) {
  const std::vector<std::string> names = domain_.boundary_names();
  std::vector<std::string> wanted = split(section.text(key), ',');
  if (section.is_auto(key)) {
    wanted.clear();
    std::copy_if(names.begin(), names.end(), std::back_inserter(wanted),
                 [&](const std::string& name) {
                   return is_named(name, end) || (domain_.is_straight() && name == side);
                 });
    section.note(key, fmt::format("{}", fmt::join(wanted, ", ")));
  }
  if (wanted.empty())
    section.fail(
        key,
        fmt::format(
            "there is no electrode for the {}{}.", key[0] == 'A' ? "anode" : "cathode",
            section.is_auto(key) ? fmt::format(": no boundary's name starts with '{}'", end) : ""),
        fmt::format("Name its boundary in Electric/{}. {}", key, domain_.description()));

  for (std::string name : wanted) {
    for (const auto& [alias, meaning] : {std::pair{"inlet", "left"}, {"outlet", "right"}})
      if (domain_.is_straight() && same_ignoring_case(name, alias))
        name = meaning;
    const auto found = std::find_if(names.begin(), names.end(), [&](const std::string& candidate) {
      return !name.empty() && same_ignoring_case(candidate, name);
    });
    if (found == names.end())
      section.fail(key, fmt::format("there is no boundary named '{}' for an electrode.", name),
                   domain_.description());
    if (domain_.is_axisymmetric() && *found == axis_name)
      section.fail(key, "the axis has no area, and cannot be an electrode.", domain_.description());
    Hold& own = holds_[found - names.begin()];
    if (own != Hold::free && own != hold)
      section.fail(section.is_auto(key) ? "Anode" : key,
                   fmt::format("the electrodes touch: '{}' is part of both.", *found),
                   "Give Anode and Cathode different boundaries.");
    own = hold;
  }
}

template <int dim>
void Circuit<dim>::check(const Section& section) const {
  const auto tiling = domain_.tiling(domain_.narrowest_width() / 4);
  const std::vector<Corners> cells = tiling->joined_cells();
  std::map<unsigned, int> electrodes;
  for (const auto& [cell, face, boundary] : tiling->boundary_faces)
    for (const unsigned vertex :
         holds_[boundary] == Hold::free ? Corners() : face_of<dim>(cells[cell], face))
      if (const int other = electrodes.emplace(vertex, boundary).first->second;
          holds_[other] != holds_[boundary])
        section.fail(
            section.is_auto("Cathode") ? "Anode" : "Cathode",
            fmt::format("the electrodes touch: '{}' meets '{}' at ({:.4g}) m, where the current "
                        "would be infinite.",
                        domain_.boundary_names()[other], domain_.boundary_names()[boundary],
                        fmt::join(tiling->vertices[vertex], ", ")),
            "Choose boundaries that have an insulating one between them.");

  const std::vector<GaussPoint> line = gauss_rule(5);
  for (std::uint32_t tree = 0; factor_ && tree < cells.size(); ++tree)
    for (int index = 0; index < power(5, dim); ++index) {
      const Point<dim> position =
          tiling->position({tree, Point<dim>::NullaryExpr([&](Eigen::Index axis) {
                              return line[digit(index, axis, 5)].position;
                            })});
      if (const double value = (*factor_)(position, 0)[0]; !(value > 0 && std::isfinite(value)))
        section.fail(
            "Conductivity factor",
            fmt::format("the factor is {:.4g} at ({:.4g}) m, and a conductivity must be positive.",
                        value, fmt::join(position, ", ")),
            "Correct the formula, and check Length unit.");
    }
}

template <int dim>
double Circuit<dim>::factor(const Point<dim>& position) const {
  const double value = factor_ ? (*factor_)(position, 0)[0] : 1;
  if (!(value > 0 && std::isfinite(value)))
    throw RunFailure(
        fmt::format("Electric/Conductivity factor is {} at ({:.4g}).\n  Correct the formula: it "
                    "must be positive.",
                    value, fmt::join(position, ", ")));
  return value;
}

template class Circuit<2>;
template class Circuit<3>;

}  // namespace erythra
