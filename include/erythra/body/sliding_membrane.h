#pragma once

#include "erythra/body/membrane.h"

namespace erythra {

/// A membrane whose control points follow a cytoskeleton, over which the lipid slides with
/// friction.
///
/// The fluid wets the lipid, and only the lipid keeps its local area. The rates are its velocity U,
/// and its slip W along the surface, so the control points move at U − W. After those points, the
/// coordinates hold each shape's excess of lipid area, which W carries about.
template <int dim>
class SlidingMembrane : public Membrane<dim> {
 public:
  /// Declares the keys Cytoskeleton and Cytoskeleton friction.
  static void declare_sliding(Schema& schema);
  /// Otherwise this is a plain Membrane.
  static bool is_asked_by(const Section& section);

  BodyState<dim> initial_state(double spacing) const override;
  void transform(BodyState<dim>& state, double scale, const Tensor<dim>& rotation,
                 const Point<dim>& shift) const override;
  Kinematics kinematics(const BodyState<dim>& state) const override;
  Vector coordinate_rates(const BodyState<dim>& state) const override;
  Mechanics mechanics(const BodyState<dim>& state, bool with_tangent) const override;
  SparseMatrix friction(const BodyState<dim>& state, const Kinematics& kinematics) const override;

 protected:
  SlidingMembrane(const Section& section, const FlowScales& scales,
                  typename Membrane<dim>::MaterialReader read_material,
                  const std::optional<ShapeDefaults>& defaults);

 private:
  /// Not yet while the start shape is being found.
  static bool slides(const BodyState<dim>& state) {
    return state.coordinates.size() > state.reference.size();
  }
  /// Gives a state the lipid that covers it evenly.
  void add_lipid(BodyState<dim>& state) const;

  /// Zero if nothing slides.
  double friction_;
};

}  // namespace erythra
