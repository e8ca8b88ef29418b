#include "erythra/body/body.h"
#include <fmt/format.h>

namespace erythra {

namespace {

/// About a coordinate axis, by the angle that a key gives.
template <int dim>
Tensor<dim> turn(const Section& section, const char* key, int axis) {
  return Eigen::AngleAxisd(section.number(key) * pi / 180, Eigen::Vector3d::Unit(axis))
      .matrix()
      .topLeftCorner<dim, dim>();
}

}  // namespace

template <int dim>
void Body<dim>::declare(Schema& schema) {
  schema.vector("Center", dimensions::length, "The centroid at the start.").preset("0");
  schema.quantity("Roll", dimensions::angle, "In 3D, a first turn about x, the long axis.")
      .preset("0");
  schema.quantity("Inclination", dimensions::angle, "Of the long axis from x, in the x-y plane.")
      .preset("0");
  schema.quantity("Yaw", dimensions::angle, "In 3D, a last turn about y.").preset("0");
  declare_density(schema);
  declare_conductivity(schema);
}

template <int dim>
void Body<dim>::declare_conductivity(Schema& schema) {
  schema
      .quantity("Conductivity", dimensions::conductivity,
                "Of the whole body, with subsection Electric. 0 insulates, as an intact membrane "
                "does. Beyond 10,000 times the electrolyte's it counts as that.")
      .preset("0")
      .at_least(0);
}

template <int dim>
void Body<dim>::declare_density(Schema& schema) {
  schema
      .quantity(
          "Density", dimensions::density,
          "Of the inside; it matters with inertia or gravity. auto: that of the fluid around it.")
      .preset("auto")
      .at_least(0);
}

template <int dim>
void Body<dim>::read_density() {
  if (scales_.density)
    density_ = section_.is_auto("Density") ? outer_density()
                                           : section_.number("Density") / *scales_.density;
  if (scales_.is_axisymmetric && (centre_[1] != 0 || !rotation_.isIdentity(0)))
    section_.fail(
        "", fmt::format("'{}' is off the axis or tilted, and the flow is axisymmetric.", name_),
        "Leave it on the x axis, which is its own axis here, or set Dimension = 3.");
}

template <int dim>
Body<dim>::Body(const Section& section, const FlowScales& scales, std::unique_ptr<Shape<dim>> shape)
    : name_(section.name()),
      scales_(scales),
      section_(section),
      shape_(std::move(shape)),
      host_(nullptr),
      centre_(section.vector<dim>("Center")),
      rotation_(turn<dim>(section, "Inclination", 2)) {
  if constexpr (dim == 3)
    rotation_ = turn<3>(section, "Yaw", 1) * rotation_ * turn<3>(section, "Roll", 0);
  read_density();
}

template <int dim>
Body<dim>::Body(const Section& section, std::unique_ptr<Shape<dim>> shape, const Body& host,
                const Point<dim>& offset)
    : name_(host.name() + ".parasite"),
      scales_(host.scales_),
      section_(section),
      shape_(std::move(shape)),
      host_(&host),
      centre_(host.centre_ + host.rotation_ * offset),
      rotation_(host.rotation_ * turn<dim>(section, "Inclination", 2)) {
  read_density();
}

template <int dim>
BodyState<dim> Body<dim>::resting_state(const Surface<dim>& reference) {
  const Points<dim> zero = Points<dim>::Zero(dim, reference.controls.cols());
  return {reference, reference.controls, {}, {}, {}, zero, zero};
}

template class Body<2>;
template class Body<3>;

}  // namespace erythra
