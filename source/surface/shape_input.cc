#include "erythra/surface/shape_input.h"

#include "erythra/surface/integrals.h"
#include "erythra/surface/loop.h"
#include "erythra/surface/spherocylinder.h"
#include "erythra/surface/surface_file.h"

namespace erythra {

namespace {

constexpr double roundest_discocyte = 0.8;

/// A smooth surface fitted to the triangles of a file.
class FittedShape final : public Shape<3> {
 public:
  explicit FittedShape(TriangleMesh mesh)
      : mesh_(std::move(mesh)), area_(mesh_.area()), volume_(mesh_.volume()) {}

  double area() const override { return area_; }
  double volume() const override { return volume_; }
  double half_thickness() const override { return 3 * volume_ / area_; }

  Surface<3> discretise(double spacing) const override {
    const TriangleMesh coarse = remeshed(mesh_, std::min(spacing, radius() / 2));
    const auto basis = std::make_shared<LoopBasis>(coarse);
    Surface<3> surface{basis, coarse.vertices};
    for (int sweep = 0; sweep < 4; ++sweep)
      surface.controls = basis->fit(projected(point_values(*basis, surface.controls), mesh_));
    // Flat faces have more area than the smooth body that they stand for, so only the volume is
    // kept.
    match_size<3>(surface, Point<3>::Ones(), area_, volume_);
    return surface;
  }

 private:
  TriangleMesh mesh_;
  double area_;
  double volume_;
};

std::unique_ptr<Shape<3>> shape_from_file(const Section& section) {
  section.exclude("Radius", "Length unit");
  try {
    TriangleMesh mesh = read_surface(section.path("File"));
    mesh.vertices *= section.is_given("Radius")
                         ? std::cbrt(ball_volume<3>(section.number("Radius")) / mesh.volume())
                         : section.number("Length unit");
    return std::make_unique<FittedShape>(std::move(mesh));
  } catch (const BadValue& bad) {
    section.fail("File", bad.cause, bad.remedy);
  }
}

std::string kind_of(const Section& section, const std::optional<ShapeDefaults>& defaults) {
  if (!section.is_auto("Shape"))
    return section.choice("Shape");
  if (section.is_given("File"))
    return "file";
  if (section.is_given("Semi-axes"))
    return "ellipsoid";
  if (!defaults)
    return "prolate";
  return section.number_unless_auto("Reduced volume").value_or(0) > roundest_discocyte
             ? "oblate"
             : defaults->kind;
}

}  // namespace

void declare_shape(Schema& schema) {
  schema
      .choice(
          "Shape",
          {"sphere", "prolate", "oblate", "Evans-Fung", "spherocylinder", "ellipsoid", "file"},
          "In 3D. Before it is turned, a prolate or a spherocylinder has its axis along x, and an "
          "oblate or Evans-Fung "
          "shape along y; in axisymmetric flow, all along x. "
          "auto: ellipsoid or file if their keys are given, otherwise prolate or the cell's own.")
      .preset("auto");
  schema
      .quantity("Radius", dimensions::length,
                "2D: the perimeter over 2π. 3D: the radius of the sphere of equal volume.")
      .positive();
  schema
      .quantity("Reduced volume", dimensions::number,
                "The volume over that of the sphere of equal area; in 2D, of the circle of equal "
                "perimeter. auto: 1, "
                "or 0.6445 for Evans-Fung, or the cell's own.")
      .preset("auto")
      .at_least(0.2)
      .at_most(1);
  schema
      .vector("Semi-axes", dimensions::length,
              "Of an ellipse or ellipsoid. Replaces Radius and Reduced volume.")
      .positive();
  schema.path("File",
              "In 3D, a closed surface in an STL or OBJ file. Its centroid is placed at Center.");
  schema
      .quantity("Length unit", dimensions::length,
                "Of the coordinates in File, unless Radius gives the size.")
      .preset("1")
      .positive();
}

template <>
std::unique_ptr<Shape<3>> read_shape(const Section& section, bool is_axisymmetric,
                                     const std::optional<ShapeDefaults>& defaults);

template <>
std::unique_ptr<Shape<2>> read_shape(const Section& section, bool is_axisymmetric,
                                     const std::optional<ShapeDefaults>& defaults) {
  if (is_axisymmetric)
    return meridian_of(*read_shape<3>(section, true, defaults));
  section.exclude("Semi-axes", "Radius");
  section.exclude("Semi-axes", "Reduced volume");
  if (section.is_given("Semi-axes"))
    return ellipsoid<2>(section.vector<2>("Semi-axes"));
  return ellipse(2 * pi * section.number("Radius"),
                 section.number_unless_auto("Reduced volume").value_or(1));
}

template <>
std::unique_ptr<Shape<3>> read_shape(const Section& section, bool is_axisymmetric,
                                     const std::optional<ShapeDefaults>& defaults) {
  const std::string kind = kind_of(section, defaults);
  section.note("Shape", kind);
  if (kind == "file" && is_axisymmetric)
    section.fail("File", "a surface from a file is not axisymmetric.", "Set Dimension = 3.");
  if (kind == "file")
    return shape_from_file(section);
  if (kind == "ellipsoid")
    return ellipsoid<3>(is_axisymmetric ? Point<3>(section.vector<2>("Semi-axes")({0, 1, 1}))
                                        : section.vector<3>("Semi-axes"));

  const double radius =
      defaults && !section.is_given("Radius") ? defaults->radius : section.number("Radius");
  const bool is_discocyte = kind == "Evans-Fung";
  const double usual = defaults       ? defaults->reduced_volume
                       : is_discocyte ? evans_fung_reduced_volume
                                      : 1;
  const double reduced =
      section.number_unless_auto("Reduced volume").value_or(kind == "sphere" ? 1 : usual);
  if (kind == "sphere" && reduced < 1)
    section.fail("Reduced volume", "a sphere has a reduced volume of 1.",
                 "Choose Shape = prolate or oblate.");
  if (is_discocyte && reduced > roundest_discocyte)
    section.fail("Reduced volume",
                 "Evans and Fung's shape cannot be swollen beyond a reduced volume of 0.8.",
                 "Choose Shape = oblate.");
  if (reduced == 1)
    return ellipsoid<3>(Point<3>::Constant(radius));
  const double area = 4 * pi * radius * radius / std::pow(reduced, 2.0 / 3);
  if (kind == "spherocylinder")
    return spherocylinder(area, reduced);
  const Profile profile = is_discocyte       ? Profile::evans_fung
                          : kind == "oblate" ? Profile::oblate
                                             : Profile::prolate;
  return revolved(profile, area, reduced);
}

}  // namespace erythra
