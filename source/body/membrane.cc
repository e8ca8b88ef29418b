#include "erythra/body/membrane.h"

#include "erythra/body/markers.h"
#include "erythra/body/membrane_measures.h"
#include "erythra/body/polygon_law.h"
#include "erythra/body/relaxation.h"
#include "erythra/body/scaled_law.h"
#include "erythra/surface/integrals.h"
#include "erythra/surface/lagrange.h"
#include "erythra/surface/shape_input.h"

#include <fmt/format.h>

namespace erythra {

namespace {

/// Takes a membrane's rates to the velocities of its control points. Its columns are orthonormal.
template <int dim>
SparseMatrix rate_map(const SurfaceBasis<dim>& basis) {
  const int size = basis.size();
  Triplets entries;
  if (!basis.is_revolved()) {
    for (int entry = 0; entry < dim * size; ++entry)
      entries.emplace_back(entry, entry, 1);
    return sparse_matrix(Eigen::Index{dim} * size, Eigen::Index{dim} * size, entries);
  }
  // Each point moves like its mirror image, and the two poles only along the axis.
  entries = {{0, 0, 1}, {size, size - 1, 1}};
  for (int control = 1; 2 * control < size; ++control)
    for (const int axis : {0, 1}) {
      entries.emplace_back(2 * control + axis, 2 * control - 1 + axis, std::sqrt(0.5));
      entries.emplace_back(2 * (size - control) + axis, 2 * control - 1 + axis,
                           (1 - 2 * axis) * std::sqrt(0.5));
    }
  return sparse_matrix(Eigen::Index{2} * size, size, entries);
}

}  // namespace

template <int dim>
void Membrane<dim>::declare(Schema& schema) {
  declare_shape(schema);
  schema
      .choice("Basis", {"spline", "Lagrange"},
              "spline: cubic splines, or Loop subdivision in 3D. Lagrange: a polygon with a "
              "tension for each edge, or in 3D flat triangles, which cannot bend. auto: spline, "
              "but a spring ring is a polygon.")
      .preset("auto");
  schema
      .quantity("Viscosity ratio", dimensions::number,
                "The viscosity inside over Fluid/Viscosity. auto: the same inside as outside, or 6 "
                "mPa s inside a red cell.")
      .preset("auto")
      .at_least(1e-3)
      .at_most(1e3);
  SurfaceViscosity::declare(schema);
  RigidBody<dim>::declare_parasite(schema);
  declare_markers(schema);
}

template <int dim>
Parameter& Membrane<dim>::declare_bending(Schema& schema) {
  Parameter& modulus = schema.quantity("Bending modulus", dimensions::energy,
                                       "κ in the energy (κ/2) ∫ (c₁ + c₂ − c₀)² dS.");
  schema
      .quantity("Spontaneous curvature", dimensions::curvature, "c₀, positive towards a sphere's.")
      .preset("0");
  schema
      .choice("Start", {"as given", "relaxed"},
              "relaxed: begin from the nearest shape of least energy with the same volume.")
      .preset("as given");
  return modulus;
}

template <int dim>
Membrane<dim>::Membrane(const Section& section, const FlowScales& scales,
                        MaterialReader read_material, const std::optional<ShapeDefaults>& defaults)
    : Body<dim>(section, scales, read_shape<dim>(section, scales.is_axisymmetric, defaults)),
      material_(read_material(section, this->shape(), scales)),
      is_lagrange_(section.choice("Basis") == "Lagrange" || material_.node_count),
      viscosity_ratio_(section.is_auto("Viscosity ratio")
                           ? material_.usual_viscosity_ratio
                           : section.number("Viscosity ratio") * scales.stated_viscosity),
      // A thin inside would be the small difference of two large terms.
      has_inner_flow_(viscosity_ratio_ > 1 && !scales.density && scales.is_uniform &&
                      !scales.is_axisymmetric && !is_lagrange_ &&
                      !(dim == 3 && section.is_given("File"))),
      surface_viscosity_(
          SurfaceViscosity::read(section, material_.area_compliance != 0.0 || material_.slides,
                                 this->shape().volume_dimension() == 2)) {
  section.note("Viscosity ratio",
               fmt::format("{:.4g}", viscosity_ratio_ / scales.stated_viscosity));
  if (is_lagrange_ && section.choice("Basis") == "spline")
    section.fail("Basis", "a spring ring is a polygon.",
                 "Remove this line, or choose Model = vesicle.");
  if (is_lagrange_ && dim == 3 && material_.bending)
    section.fail("Basis", "flat triangles have no bending energy.",
                 "Choose spline, or a drop, or a capsule without Bending modulus.");
  if constexpr (dim == 2)
    if (is_lagrange_) {
      material_.law = on_polygon(std::move(material_.law));
      material_.bending = on_polygon(std::move(material_.bending));
    }
  if (const double factor = this->stiffness_factor(); factor != 1) {
    material_.law = scaled(std::move(material_.law), factor);
    material_.bending = scaled(std::move(material_.bending), factor);
    material_.stiffness *= factor;
    material_.volume_compliance /= factor;
    if (material_.area_compliance)
      *material_.area_compliance /= factor;
    if (material_.guarded_bending)
      *material_.guarded_bending *= factor;
  }
}

template <int dim>
std::unique_ptr<Body<dim>> Membrane<dim>::make_parasite() const {
  return RigidBody<dim>::parasite_of(*this, material_.parasite);
}

template <int dim>
double Membrane<dim>::capillary_number() const {
  return this->scales().viscosity * this->scales().shear_rate * this->shape().radius() /
         material_.stiffness;
}

template <int dim>
double Membrane<dim>::resolving_cell_size() const {
  // A viscosity jump within the cells is the least accurate part of the coupling.
  const bool is_uniform = this->meshed_inner_viscosity() == 1;
  const double smooth =
      this->shape().radius() / (dim == 2 ? (is_uniform ? 8 : 16) : (is_uniform ? 6 : 7));
  return material_.node_count ? std::min(smooth, this->shape().area() / *material_.node_count)
                              : smooth;
}

template <int dim>
std::map<std::string, double> Membrane<dim>::dimensionless_groups() const {
  std::map<std::string, double> groups{{"capillary_number", capillary_number()},
                                       {"viscosity_ratio", viscosity_ratio_}};
  if (surface_viscosity_.exists())
    groups["boussinesq_number"] =
        surface_viscosity_.shear / (this->scales().viscosity * this->shape().radius());
  return groups;
}

template <int dim>
Surface<dim> Membrane<dim>::discretised(const Shape<dim>& shape, double spacing) const {
  const Surface<dim> smooth =
      shape.discretise(material_.node_count ? shape.area() / *material_.node_count : spacing);
  return is_lagrange_ ? piecewise_linear(smooth, shape.area(), shape.volume()) : smooth;
}

template <int dim>
BodyState<dim> Membrane<dim>::at_rest(const Surface<dim>& surface) const {
  BodyState<dim> state = this->resting_state(surface);
  state.coordinates = flattened(state.surface.controls);
  state.rates = Vector::Zero(rate_map(*state.surface.basis).cols());
  state.multipliers = Vector::Zero((material_.area_compliance ? state.reference.cols() : 0) + 1);
  return state;
}

template <int dim>
BodyState<dim> Membrane<dim>::built_state(double spacing) const {
  BodyState<dim> state = at_rest(discretised(this->shape(), spacing));
  state.reference /= material_.inflation;
  // Springs all have one rest length, as the sides of a regular polygon do.
  for (int node = 0, count = material_.node_count.value_or(0); node < count; ++node)
    state.reference.col(node).template head<2>() =
        this->shape().area() / (2 * count * std::sin(pi / count)) *
        Point<2>(std::cos(2 * pi * node / count), std::sin(2 * pi * node / count));
  if (material_.stress_free_shape)
    state.reference = discretised(*material_.stress_free_shape, spacing).controls;

  if (!material_.starts_relaxed && material_.stress_free_shape && material_.area_compliance &&
      !material_.slides)
    state.coordinates = flattened(admissible_shape(*this, state, material_.stiffness));
  return state;
}

template <int dim>
void Membrane<dim>::save_shape(const BodyState<dim>& state, Record& record) const {
  record.put("surface",
             surface_record<dim>({state.surface.basis, state.surface.controls.colwise() -
                                                           Moments<dim>(state.surface).centroid}));
  record.put("reference", state.reference);
  record.put("wrinkle guard", state.wrinkle_guard);
  save_markers(*this, state, record);
}

template <int dim>
BodyState<dim> Membrane<dim>::saved_state(double spacing) const {
  const Record& record = this->saved().value();
  const Surface<dim> surface = restored_surface<dim>(record.record("surface"));
  const Points<dim> reference = record.columns("reference", dim);
  const auto wanted = discretised(this->shape(), spacing).basis;
  const FieldMap map =
      wanted->size() != surface.basis->size() ? surface.basis->map_to(*wanted) : FieldMap();
  const double spacing_ratio =
      std::pow(static_cast<double>(wanted->size()) / surface.basis->size(), 1.0 / (dim - 1));
  if (!map && std::abs(std::log(spacing_ratio)) > std::log(1.5))
    this->section().fail(
        "Saved cell",
        "a Lagrange surface, or one from a file, keeps the resolution that it was saved with.",
        fmt::format("Multiply Mesh/Cell size at bodies by {:.2g}.", spacing_ratio));

  BodyState<dim> state = at_rest(map ? Surface<dim>{wanted, map(surface.controls)} : surface);
  state.reference = map ? Points<dim>(map(reference)) : reference;
  state.wrinkle_guard = record.number("wrinkle guard") / (map ? spacing_ratio * spacing_ratio : 1);
  if (map && !material_.slides)
    state.coordinates = flattened(admissible_shape(*this, state, material_.stiffness));
  return state;
}

template <int dim>
BodyState<dim> Membrane<dim>::initial_state(double spacing) const {
  BodyState<dim> state = this->saved() ? saved_state(spacing) : built_state(spacing);
  if (material_.starts_relaxed)
    state.coordinates = flattened(relaxed_shape(*this, state, material_.stiffness));
  place(state);
  state.markers = initial_markers(*this, state.surface);
  state.coordinates =
      flattened<dim>((this->start_rotation() * as_points<dim>(state.coordinates)).colwise() +
                     this->start_centre());
  place(state);
  if (material_.tweezers)
    state.grip = material_.tweezers->grip(state.surface);
  return state;
}

template <int dim>
void Membrane<dim>::place(BodyState<dim>& state) const {
  state.surface.controls = as_points<dim>(state.coordinates.head(state.reference.size()));
}

template <int dim>
Kinematics Membrane<dim>::kinematics(const BodyState<dim>& state) const {
  return {rate_map(*state.surface.basis), Vector::Zero(state.reference.size())};
}

template <int dim>
Vector Membrane<dim>::coordinate_rates(const BodyState<dim>& state) const {
  return state.surface.basis->is_revolved() ? rate_map(*state.surface.basis) * state.rates
                                            : state.rates;
}

template <int dim>
MembraneConstraints Membrane<dim>::constraints() const {
  return {this->shape().volume(), material_.area_compliance,
          material_.stiffness * (1 + capillary_number()), material_.volume_compliance,
          material_.slides};
}

template <int dim>
Mechanics Membrane<dim>::mechanics(const BodyState<dim>& state, bool with_tangent) const {
  Mechanics result = membrane_mechanics(state, *material_.law, constraints(), with_tangent);
  if (state.grip.size() > 0)
    result.gradient(Eigen::seqN(0, state.grip.size(), dim)) -=
        pulling_force(state.time) * state.grip;
  return result;
}

template <int dim>
double Membrane<dim>::energy(const BodyState<dim>& state) const {
  return membrane_energy(state, *material_.law, constraints().area_stiffness());
}

/// Within a time step, the viscosity is a part of the mechanics instead.
template <int dim>
SparseMatrix Membrane<dim>::friction(const BodyState<dim>& state,
                                     const Kinematics& kinematics) const {
  if (!surface_viscosity_.exists() || state.viscous_step)
    return Body<dim>::friction(state, kinematics);
  const SparseMatrix map = kinematics.own_map().topRows(state.reference.size());
  return map.transpose() * (viscous_resistance(surface_viscosity_, state) * map);
}

template <int dim>
void Membrane<dim>::remember(BodyState<dim>& predicted, const Past<dim>& past) const {
  if (surface_viscosity_.exists())
    predicted.viscous_step = viscous_step(surface_viscosity_, predicted, past);
}

/// Under a compression T, waves longer than 2π √(κ/T) grow. A modulus of T h² makes that six
/// spacings.
template <int dim>
void Membrane<dim>::prepare_step(BodyState<dim>& state) const {
  if (!material_.guarded_bending)
    return;
  const double compression =
      2 * std::sqrt(tension(state).cwiseMin(0).cwiseAbs2().mean()) - material_.stiffness;
  const double count = state.surface.basis->size();
  const double squared_spacing =
      this->shape().area() / (dim == 2 ? count * count / pi : count * std::sqrt(0.75));
  // Wrinkles relieve the compression, so the guard must outlast it.
  state.wrinkle_guard = std::max(compression * squared_spacing - *material_.guarded_bending,
                                 0.8 * state.wrinkle_guard);
}

template <int dim>
bool Membrane<dim>::resample(const std::vector<BodyState<dim>*>& history, double spacing) const {
  if (!material_.is_fluid)
    return false;
  const BodyState<dim>& newest = *history.front();
  // A curve that cannot stretch keeps its number of points.
  if (material_.area_compliance && this->shape().volume_dimension() == 2)
    spacing = this->shape().area() / newest.surface.basis->size();
  const auto resampling =
      newest.surface.basis->resampling(newest.surface.controls, newest.reference, spacing);
  if (!resampling)
    return false;
  // Local areas are counted anew from the present shape, at the same total.
  const Points<dim> reference =
      centred<dim>({resampling->basis, resampling->map(newest.surface.controls)},
                   material_.area_compliance
                       ? std::optional(Moments<dim>({newest.surface.basis, newest.reference}).area)
                       : std::nullopt);

  // The same material points serve at every time, so the differences in time keep their meaning.
  for (BodyState<dim>* state : history) {
    const Points<dim> marked = marker_positions(*state);
    state->surface = {resampling->basis, resampling->map(state->surface.controls)};
    state->markers = markers_closest_to(marked, state->surface);
    state->reference = reference;
    state->velocity = resampling->map(state->velocity);
    state->force = resampling->map(state->force);
    state->coordinates = flattened(state->surface.controls);
    state->rates = rate_map(*resampling->basis).transpose() * flattened(state->velocity);
    if (material_.area_compliance) {
      const Vector before = state->multipliers;
      state->multipliers.resize(resampling->basis->size() + 1);
      state->multipliers << resampling->map(before.head(before.size() - 1).transpose()).transpose(),
          before.tail<1>();
    }
  }
  return true;
}

template <int dim>
double Membrane<dim>::bending_energy(const BodyState<dim>& state) const {
  return material_.bending ? membrane_energy(state, *material_.bending) : 0;
}

template <int dim>
double Membrane<dim>::inner_pressure(const BodyState<dim>& state) const {
  return state.multipliers[state.multipliers.size() - 1];
}

template <int dim>
double Membrane<dim>::pulling_force(double time) const {
  return material_.tweezers ? material_.tweezers->force(time) : 0;
}

template <int dim>
Vector Membrane<dim>::tension(const BodyState<dim>& state) const {
  Vector total = membrane_tension(state, *material_.law, constraints().area_stiffness());
  if (surface_viscosity_.exists())
    total += viscous_tension(surface_viscosity_, state);
  return total;
}

template <int dim>
Vector Membrane<dim>::strain(const BodyState<dim>& state) const {
  return material_.is_fluid ? Body<dim>::strain(state) : membrane_strain(state);
}

template class Membrane<2>;
template class Membrane<3>;

}  // namespace erythra
