#include "erythra/body/differentiated_law.h"
#include "erythra/body/laws.h"
#include "erythra/body/sliding_membrane.h"
#include "erythra/body/spring_network.h"
#include "erythra/surface/shape_input.h"

#include <fmt/format.h>

namespace erythra {

namespace {

/// doc/cells.md gives the source of each value, and says which are assumptions.
struct Stage {
  const char* shape;
  double volume;
  double reduced_volume;
  double shear_modulus;
  ParasiteDefaults parasite;
};

const std::map<std::string, Stage> stages{
    {"healthy", {"Evans-Fung", 94.1e-18, evans_fung_reduced_volume, 5.5e-6, {}}},
    {"ring", {"Evans-Fung", 94.1e-18, 0.7, 16e-6, {0.03, 1, 0.95}}},
    {"trophozoite", {"oblate", 94.1e-18, 0.8, 21.3e-6, {0.25, 0.5, 0}}},
    {"schizont", {"oblate", 94.1e-18, 0.9, 53.3e-6, {0.5, 0.6, 0}}}};

constexpr double bending_modulus = 2.4e-19;
constexpr double cytoplasm_viscosity = 6e-3;

/// Springs alone would let a triangle go flat under a strong pull. This resists only below half the
/// area.
struct Crowding {
  template <int dim, class Number>
  Number operator()(const Deformation<dim, Number>& surface) const {
    const Number excess = 0.5 / surface.area_ratio() - 1.0;
    return (excess > 0 ? modulus : 0) * excess * excess * excess;
  }

  double modulus;
};

template <int dim>
class RedCell final : public SlidingMembrane<dim> {
 public:
  static void declare(Schema& schema) {
    Membrane<dim>::declare(schema);
    schema
        .choice("Stage", {"healthy", "ring", "trophozoite", "schizont"},
                "Of an infection with P. falciparum. It gives the shape, size, shear modulus and "
                "parasite that are left out.")
        .preset("healthy");
    schema
        .choice("Law", {"Skalak", "neo-Hookean", "springs"},
                "For the shear elasticity. springs, in 3D: a network between the control points.")
        .preset("Skalak");
    schema.quantity("Spring limit", dimensions::number, "The stretch at which a spring locks.")
        .preset("2.05")
        .at_least(1.1)
        .at_most(100);
    SlidingMembrane<dim>::declare_sliding(schema);
    schema
        .quantity("Shear modulus", dimensions::tension,
                  "G, the true one at small strain. auto: the stage's.")
        .preset("auto")
        .positive();
    schema
        .quantity("Area modulus", dimensions::tension,
                  "At small strain, above 3 G. Left out, the local area is kept exactly.")
        .positive();
    schema
        .quantity("Skalak C", dimensions::number,
                  "Gives the area modulus as G (1 + 2 C). If the cytoskeleton slides, it is that "
                  "layer's, and otherwise 3 G.")
        .at_least(0);
    Membrane<dim>::declare_bending(schema).preset(fmt::format("{} J", bending_modulus)).positive();
    schema
        .choice("Stress-free shape", {"start", "discocyte", "spheroid"},
                "The shape without shear stress. The last two have the start shape's area, and "
                "need one that is "
                "round about y.")
        .preset("start");
    schema.quantity("Stress-free reduced volume", dimensions::number, "Of the oblate spheroid.")
        .preset("0.95")
        .at_least(0.5)
        .at_most(1);
    Tweezers<dim>::declare(schema);
  }

  RedCell(const Section& section, const FlowScales& scales)
      : SlidingMembrane<dim>(section, scales, material, start_shape(section, scales)) {
    if (section.choice("Law") != "springs")
      return;
    if (dim == 2)
      section.fail("Law", "a network of springs is not axisymmetric.",
                   "Set Dimension = 3, or choose another law.");
    springs_.emplace(this->shear_modulus(), section.number("Spring limit"));
  }

  Mechanics mechanics(const BodyState<dim>& state, bool with_tangent) const override {
    Mechanics result = SlidingMembrane<dim>::mechanics(state, with_tangent);
    if constexpr (dim == 3)
      if (springs_)
        springs_->add_to(result, state, with_tangent);
    return result;
  }

  double energy(const BodyState<dim>& state) const override {
    if constexpr (dim == 3)
      if (springs_)
        return Membrane<dim>::energy(state) + springs_->energy(state);
    return Membrane<dim>::energy(state);
  }

  Vector tension(const BodyState<dim>& state) const override {
    if constexpr (dim == 3)
      if (springs_)
        return Membrane<dim>::tension(state) + springs_->tension(state);
    return Membrane<dim>::tension(state);
  }

 private:
  static const Stage& stage_of(const Section& section) {
    return stages.at(section.choice("Stage"));
  }

  static ShapeDefaults start_shape(const Section& section, const FlowScales& scales) {
    if (dim == 2 && !scales.is_axisymmetric)
      section.fail("Model", "Model = red cell exists only in 3D and in axisymmetric flow.",
                   "Add 'set Dimension = 3' at the top. In 2D a cell is a vesicle.");
    const Stage& stage = stage_of(section);
    return {stage.shape, std::cbrt(stage.volume / ball_volume<3>(1)), stage.reduced_volume};
  }

  static std::unique_ptr<Shape<dim>> stress_free_shape(const Section& section,
                                                       const Shape<dim>& start) {
    const std::string& kind = section.choice("Stress-free shape");
    if (kind == "start")
      return nullptr;
    if (section.is_given("File") || section.is_given("Semi-axes") ||
        section.choice("Shape") == "prolate" || section.choice("Shape") == "spherocylinder")
      section.fail("Stress-free shape",
                   "this start shape cannot be mapped onto another stress-free one.",
                   "Start from an oblate or Evans-Fung shape, or choose 'start'.");
    std::unique_ptr<Shape<3>> shape =
        kind == "discocyte"
            ? revolved(Profile::evans_fung, start.area(), evans_fung_reduced_volume)
            : revolved(Profile::oblate, start.area(), section.number("Stress-free reduced volume"));
    if constexpr (dim == 2)
      return meridian_of(*shape);
    else
      return shape;
  }

  static MembraneMaterial<dim> material(const Section& section, const Shape<dim>& shape,
                                        const FlowScales& scales) {
    const Stage& stage = stage_of(section);
    const bool slides = SlidingMembrane<dim>::is_asked_by(section);
    // The defaults are in SI units, and mean nothing in a system of the user's own.
    if (shape.radius() < 1e-7 || shape.radius() > 1e-4)
      for (const char* key : {"Shear modulus", "Bending modulus", "Viscosity ratio",
                              slides ? "Cytoskeleton friction" : "Viscosity ratio"})
        if (!section.is_given(key))
          section.fail(
              "Radius",
              fmt::format(
                  "a radius of {} is far from a real cell's, so a real cell's {} does not apply.",
                  with_prefix(shape.radius(), "m"), key),
              fmt::format("Check its unit, or give {} and the other moduli in your own units.",
                          key));
    const double shear = section.number_unless_auto("Shear modulus").value_or(stage.shear_modulus);
    section.note("Shear modulus", with_prefix(shear, "N/m"));
    laws::Elastic elastic{section.choice("Law") == "Skalak", shear, 3 * shear};

    MembraneMaterial<dim> result;
    section.exclude("Area modulus", "Skalak C");
    if (section.is_given("Skalak C") && elastic.is_skalak) {
      elastic.area_modulus = shear * (1 + 2 * section.number("Skalak C"));
      if (slides)
        result.area_compliance = 0;
    } else if (!section.is_given("Area modulus")) {
      result.area_compliance = 0;
    } else {
      // A real cell's modulus is 10⁵ G, and would lock the surface if it were part of the law.
      if (section.number("Area modulus") <= 3 * shear)
        section.fail("Area modulus", "the area modulus must exceed three times the shear modulus.",
                     "Raise it, or give Skalak C.");
      result.area_compliance = 1 / (section.number("Area modulus") - 3 * shear);
    }
    const laws::Helfrich bending{section.number("Bending modulus"),
                                 section.number("Spontaneous curvature")};
    result.law = section.choice("Law") == "springs"
                     ? law_from_density<dim>(laws::Sum{Crowding{shear}, bending})
                     : law_from_density<dim>(laws::Sum{elastic, bending});
    result.slides = slides;
    result.bending = law_from_density<dim>(bending);
    result.stiffness = shear;
    result.guarded_bending = bending.modulus;
    result.stress_free_shape = stress_free_shape(section, shape);
    result.starts_relaxed = section.choice("Start") == "relaxed";
    result.usual_viscosity_ratio = cytoplasm_viscosity / scales.viscosity;
    result.parasite = stage.parasite;
    result.tweezers = Tweezers<dim>::read(section, shape);
    return result;
  }

  std::optional<SpringNetwork> springs_;
};

constexpr const char* red_cell_meaning =
    "A human red cell with shear elasticity and bending, healthy unless a Stage is given. Not in "
    "2D. Ca = μ γ R / G.";
const bool red_cell_registered = BodyModels<2>::add<RedCell<2>>("red cell", red_cell_meaning) &&
                                 BodyModels<3>::add<RedCell<3>>("red cell", red_cell_meaning);

}  // namespace

}  // namespace erythra
