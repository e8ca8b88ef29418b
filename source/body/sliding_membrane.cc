#include "erythra/body/sliding_membrane.h"

#include "erythra/surface/integrals.h"
#include "erythra/surface/patch_assembler.h"

namespace erythra {

namespace {

/// Takes slips to velocities of the control points: two for each point of a surface, and one for
/// each mirror pair of a revolved curve.
template <int dim>
SparseMatrix slip_directions(const Surface<dim>& surface,
                             const std::vector<SurfacePoint<dim>>& points) {
  Points<dim> point_normals(dim, points.size());
  for (std::size_t index = 0; index < points.size(); ++index)
    point_normals.col(index) = points[index].normal;
  // A slip at right angles to these encloses no volume.
  const Points<dim> normals = tested(*surface.basis, points, point_normals).colwise().normalized();
  const int size = surface.basis->size();
  Triplets entries;
  const auto add = [&](int control, int slip, const Point<dim>& direction) {
    for (int axis = 0; axis < dim; ++axis)
      entries.emplace_back(dim * control + axis, slip, direction[axis]);
  };
  if constexpr (dim == 2) {
    for (int control = 1; 2 * control < size; ++control) {
      add(control, control - 1, {-normals(1, control), normals(0, control)});
      add(size - control, control - 1, {-normals(1, control), -normals(0, control)});
    }
  } else {
    for (int control = 0; control < size; ++control) {
      // Tied to a neighbour, the directions turn with the cell, and slips can be extrapolated.
      SparseMatrix::InnerIterator neighbour(surface.basis->roughness(), control);
      if (neighbour.row() == control)
        ++neighbour;
      const Point<3> normal = normals.col(control);
      const Point<3> across =
          normal.cross(surface.controls.col(neighbour.row()) - surface.controls.col(control))
              .normalized();
      add(control, 2 * control, across);
      add(control, 2 * control + 1, normal.cross(across));
    }
  }
  return sparse_matrix(surface.controls.size(), dim == 2 ? size / 2 - 1 : 2 * size, entries);
}

/// ∫ ∇ψ·W for each shape, which is the rate at which a slip W brings it area.
template <int dim>
SparseMatrix area_transport(const SurfaceBasis<dim>& basis,
                            const std::vector<SurfacePoint<dim>>& points) {
  PatchAssembler<dim, 1, dim> assembler(basis);
  auto point = points.begin();
  for (std::size_t patch = 0; patch < basis.patches().size(); ++patch) {
    const auto& jets = basis.patches()[patch].rule->jets;
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(dim * jets.rows(), jets.rows());
    for (Eigen::Index column = 0; column < jets.cols(); column += jet_size<dim>, ++point) {
      const Points<dim> gradients = point->area() * point->dual_tangents() *
                                    jets.template middleCols<dim - 1>(column + 1).transpose();
      matrix += flattened(gradients) * jets.col(column).transpose();
    }
    assembler.add(patch, [&](int a, int b, int, int axis) { return matrix(dim * a + axis, b); });
  }
  return assembler.matrix();
}

}  // namespace

template <int dim>
void SlidingMembrane<dim>::declare_sliding(Schema& schema) {
  schema
      .choice("Cytoskeleton", {"attached", "sliding"},
              "sliding: the elastic layer slips under the lipid, which alone keeps its local area.")
      .preset("attached");
  schema
      .quantity("Cytoskeleton friction", dimensions::friction,
                "The shear stress over the speed of that slip.")
      .preset("0.92 pN s/um^3")
      .positive();
}

template <int dim>
bool SlidingMembrane<dim>::is_asked_by(const Section& section) {
  return section.choice("Cytoskeleton") == "sliding";
}

template <int dim>
SlidingMembrane<dim>::SlidingMembrane(const Section& section, const FlowScales& scales,
                                      typename Membrane<dim>::MaterialReader read_material,
                                      const std::optional<ShapeDefaults>& defaults)
    : Membrane<dim>(section, scales, read_material, defaults),
      friction_(is_asked_by(section) ? section.number("Cytoskeleton friction") : 0) {}

template <int dim>
void SlidingMembrane<dim>::add_lipid(BodyState<dim>& state) const {
  const Vector excess =
      Membrane<dim>::mechanics(state, false).constraints.head(state.reference.cols());
  state.coordinates.conservativeResize(state.reference.size() + excess.size());
  state.coordinates.tail(excess.size()) = excess.array() - excess.mean();
}

template <int dim>
BodyState<dim> SlidingMembrane<dim>::initial_state(double spacing) const {
  BodyState<dim> state = Membrane<dim>::initial_state(spacing);
  if (friction_ > 0) {
    add_lipid(state);
    state.rates.setZero(kinematics(state).map.cols());
  }
  return state;
}

template <int dim>
void SlidingMembrane<dim>::transform(BodyState<dim>& state, double scale,
                                     const Tensor<dim>& rotation, const Point<dim>& shift) const {
  Membrane<dim>::transform(state, scale, rotation, shift);
  if (friction_ > 0)
    add_lipid(state);
}

template <int dim>
Kinematics SlidingMembrane<dim>::kinematics(const BodyState<dim>& state) const {
  Kinematics result = Membrane<dim>::kinematics(state);
  if (!slides(state))
    return result;
  const auto points = surface_points(state.surface);
  const SparseMatrix directions = slip_directions(state.surface, points);

  // On a surface a control point's five rates stay together, which keeps the matrices' band narrow.
  const auto velocity_count = static_cast<int>(result.map.cols());
  const auto slip_count = static_cast<int>(directions.cols());
  Triplets velocities;
  Triplets slips;
  for (int rate = 0; rate < velocity_count; ++rate)
    velocities.emplace_back(rate, dim == 3 ? rate / 3 * 5 + rate % 3 : rate, 1);
  for (int rate = 0; rate < slip_count; ++rate)
    slips.emplace_back(rate, dim == 3 ? rate / 2 * 5 + 3 + rate % 2 : velocity_count + rate, 1);
  const int count = velocity_count + slip_count;
  const SparseMatrix slip = directions * sparse_matrix(slip_count, count, slips);
  result.map = result.map * sparse_matrix(velocity_count, count, velocities);

  Triplets entries;
  append_block(result.map - slip, 0, 0, entries);
  append_block(area_transport(*state.surface.basis, points) * slip, slip.rows(), 0, entries);
  result.motion = sparse_matrix(state.coordinates.size(), count, entries);
  return result;
}

template <int dim>
Vector SlidingMembrane<dim>::coordinate_rates(const BodyState<dim>& state) const {
  return slides(state) ? kinematics(state).motion * state.rates
                       : Membrane<dim>::coordinate_rates(state);
}

template <int dim>
Mechanics SlidingMembrane<dim>::mechanics(const BodyState<dim>& state, bool with_tangent) const {
  Mechanics result = Membrane<dim>::mechanics(state, with_tangent);
  if (!slides(state))
    return result;
  const Eigen::Index count = state.reference.cols();
  const Eigen::Index size = state.coordinates.size();
  result.constraints.head(count) -= state.coordinates.tail(count);
  result.gradient.conservativeResize(size);
  result.gradient.tail(count) = -state.multipliers.head(count);
  if (with_tangent) {
    result.stiffness.conservativeResize(size, size);
    Triplets entries;
    append_block(result.jacobian, 0, 0, entries);
    for (Eigen::Index control = 0; control < count; ++control)
      entries.emplace_back(control, size - count + control, -1);
    result.jacobian = sparse_matrix(result.jacobian.rows(), size, entries);
  }
  return result;
}

template <int dim>
SparseMatrix SlidingMembrane<dim>::friction(const BodyState<dim>& state,
                                            const Kinematics& kinematics) const {
  SparseMatrix result = Membrane<dim>::friction(state, kinematics);
  if (slides(state)) {
    const SparseMatrix slip =
        SparseMatrix(kinematics.map - kinematics.motion.topRows(kinematics.map.rows())).pruned();
    const SparseMatrix drag = for_components(
        surface_matrix(*state.surface.basis, surface_points(state.surface), friction_, 0), dim);
    result += SparseMatrix(slip.transpose() * (drag * slip));
  }
  return result;
}

template class SlidingMembrane<2>;
template class SlidingMembrane<3>;

}  // namespace erythra
