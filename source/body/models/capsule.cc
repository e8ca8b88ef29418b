#include "erythra/body/differentiated_law.h"
#include "erythra/body/laws.h"
#include "erythra/body/membrane.h"

namespace erythra {

namespace {

/// A membrane without bending wrinkles under a compression T, and the finest wrinkles grow fastest.
/// A modulus of the order of T h² stops those at the scale h of the mesh, and vanishes with it.
struct WrinkleGuard {
  template <int dim, class Number>
  Number operator()(const Deformation<dim, Number>& surface) const {
    const Number change = surface.curvature() - surface.reference_curvature();
    // Under the compression of a shear flow this stops waves of two spacings.
    constexpr double factor = 0.3;
    return factor * compression * surface.squared_spacing() / 2 * change * change;
  }

  double compression;
};

template <int dim>
class Capsule final : public Membrane<dim> {
 public:
  static void declare(Schema& schema) {
    Membrane<dim>::declare(schema);
    schema
        .choice("Law", {"neo-Hookean", "Skalak"},
                "The first softens under strain, and the second hardens.")
        .preset("neo-Hookean");
    schema.quantity("Shear modulus", dimensions::tension, "G, the true one at small strain.")
        .positive();
    schema
        .quantity("Skalak C", dimensions::number,
                  "For Law = Skalak. The area modulus is G (1 + 2 C).")
        .preset("1")
        .at_least(0);
    schema
        .quantity("Area modulus", dimensions::tension,
                  "At small strain; replaces Skalak C. The neo-Hookean law has 3 G by itself, and "
                  "can be given more.")
        .positive();
    schema
        .quantity("Prestress", dimensions::number,
                  "The start shape is the stress-free one inflated by 1 + this.")
        .preset("0")
        .at_least(0)
        .at_most(2);
    Parameter& bending = Membrane<dim>::declare_bending(schema).preset("auto").at_least(0);
    bending.meaning += " auto: only what stops wrinkles at the scale of the mesh.";
    Tweezers<dim>::declare(schema);
  }

  Capsule(const Section& section, const FlowScales& scales)
      : Membrane<dim>(section, scales, material) {}

 private:
  static laws::Elastic elasticity(const Section& section) {
    const bool is_skalak = section.choice("Law") == "Skalak";
    const double shear = section.number("Shear modulus");
    section.exclude("Skalak C", "Area modulus");
    if (!section.is_given("Area modulus"))
      return {is_skalak, shear, shear * (is_skalak ? 1 + 2 * section.number("Skalak C") : 3)};
    if (section.number("Area modulus") < (is_skalak ? 1 : 3) * shear * (1 - 1e-9))
      section.fail("Area modulus", "the area modulus is below the law's own.",
                   "It must be at least 3 G for the neo-Hookean law, and G for Skalak's.");
    return {is_skalak, shear, section.number("Area modulus")};
  }

  static MembraneMaterial<dim> material(const Section& section, const Shape<dim>& shape,
                                        const FlowScales& scales) {
    const laws::Elastic elastic = elasticity(section);
    MembraneMaterial<dim> result;
    result.tweezers = Tweezers<dim>::read(section, shape);
    if (const std::optional<double> modulus = section.number_unless_auto("Bending modulus")) {
      const laws::Helfrich bending{*modulus, section.number("Spontaneous curvature")};
      result.law = law_from_density<dim>(laws::Sum{elastic, bending});
      result.bending = law_from_density<dim>(bending);
    } else {
      // The flow's stress compresses the membrane, until stretching takes over at Ca of about 0.1.
      // A viscous stress stays as compressive as it is.
      const double most = 0.1 * elastic.shear_modulus;
      const double stress = scales.viscosity * scales.shear_rate * shape.radius();
      const double compression = result.tweezers ? most
                                 : section.number("Membrane viscosity") > 0
                                     ? stress
                                     : std::min(stress, most);
      result.law = law_from_density<dim>(laws::Sum{elastic, WrinkleGuard{compression}});
    }
    result.stiffness = elastic.shear_modulus;
    result.inflation = 1 + section.number("Prestress");
    result.starts_relaxed = section.choice("Start") == "relaxed";
    return result;
  }
};

constexpr const char* capsule_meaning =
    "A thin elastic sheet; in 2D, in plane strain. Ca = μ γ R / G.";
const bool capsule_registered = BodyModels<2>::add<Capsule<2>>("capsule", capsule_meaning) &&
                                BodyModels<3>::add<Capsule<3>>("capsule", capsule_meaning);

}  // namespace

}  // namespace erythra
