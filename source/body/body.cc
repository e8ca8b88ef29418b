#include "erythra/body/body.h"
#include <fmt/format.h>

#include "erythra/body/saved_cell.h"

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
  schema.path("Saved cell",
              "The directory of an earlier run, or its cells.bin. The body starts as it was at "
              "that run's end, with its stress-free shape and its parasite, and takes from there "
              "the keys that are left out. The angles turn it from how it lay.");
  schema.text("Saved name", "Its name in that run. Left out: the same name, or the only body.");
}

template <int dim>
Record state_record(const BodyState<dim>& state) {
  Record record = surface_record(state.surface);
  record.put("reference", state.reference);
  record.put("coordinates", state.coordinates);
  record.put("rates", state.rates);
  record.put("multipliers", state.multipliers);
  record.put("velocity", state.velocity);
  record.put("force", state.force);
  record.put("grip", state.grip);
  record.put("time", state.time);
  record.put("wrinkle guard", state.wrinkle_guard);
  if (state.markers.size() > 0)
    record.put("markers", state.markers);
  return record;
}

template <int dim>
BodyState<dim> restored_state(const Record& record) {
  return {restored_surface<dim>(record),
          record.columns("reference", dim),
          record.vector("coordinates"),
          record.vector("rates"),
          record.vector("multipliers"),
          record.columns("velocity", dim),
          record.columns("force", dim),
          record.vector("grip"),
          record.number("time"),
          record.number("wrinkle guard"),
          record.has("markers") ? Points<dim + 1>(record.columns("markers", dim + 1))
                                : Points<dim + 1>()};
}

/// A rigid body is saved as its attitude, and a membrane as it lay.
template <int dim>
void Body<dim>::adopt_saved_rotation() {
  if (saved_ && saved_->has("rotation"))
    rotation_ *= Tensor<dim>(saved_->columns("rotation", dim * dim).data());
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
  if (section.is_given("Saved cell"))
    saved_ = read_saved_cell(section, *shape_);
  adopt_saved_rotation();
  if (saved_ && saved_->has("size factor")) {
    size_factor_ = saved_->number("size factor");
    stiffness_factor_ = saved_->number("stiffness factor");
  }
  if (const std::optional<Member>& member = scales.member) {
    name_ += fmt::format(".{}", member->index);
    centre_ = member->centre.head<dim>();
    rotation_ = member->rotation.topLeftCorner<dim, dim>() * rotation_;
    size_factor_ *= member->size;
    stiffness_factor_ *= member->stiffness;
  }
  if (size_factor_ != 1)
    shape_ = scaled(std::move(shape_), size_factor_);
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
      rotation_(host.rotation_) {
  if (host.has_saved_parasite()) {
    saved_ = host.saved_.value().record("parasite");
    centre_ = host.centre_ + host.rotation_ * saved_->columns("offset", dim).col(0);
    adopt_saved_rotation();
  } else {
    rotation_ *= turn<dim>(section, "Inclination", 2);
  }
  read_density();
}

template <int dim>
void Body<dim>::transform(BodyState<dim>& state, double scale, const Tensor<dim>& rotation,
                          const Point<dim>& shift) const {
  state.reference *= scale;
  state.coordinates = flattened<dim>((scale * rotation * state.surface.controls).colwise() + shift);
  place(state);
}

template <int dim>
void Body<dim>::follow(BodyState<dim>& state, const Vector& velocity) const {
  const Kinematics own = kinematics(state);
  SparseMatrix products = own.map.transpose() * own.map;
  // Rates that move no fluid are left at zero.
  products += SparseMatrix(Vector((products.diagonal().array() == 0).cast<double>()).asDiagonal());
  if (own.map.cols() > 0)
    state.rates =
        Eigen::SimplicialLDLT<SparseMatrix>(products).solve(own.map.transpose() * velocity);
  state.velocity = as_points<dim>(own.map * state.rates + own.imposed);
}

template <int dim>
BodyState<dim> Body<dim>::resting_state(const Surface<dim>& reference) {
  const Points<dim> zero = Points<dim>::Zero(dim, reference.controls.cols());
  return {reference, reference.controls, {}, {}, {}, zero, zero};
}

template Record state_record(const BodyState<2>&);
template Record state_record(const BodyState<3>&);
template BodyState<2> restored_state<2>(const Record&);
template BodyState<3> restored_state<3>(const Record&);
template class Body<2>;
template class Body<3>;

}  // namespace erythra
