#include "erythra/electric/field_state.h"

namespace erythra {

template <int dim>
Point<1 + dim> FieldState<dim>::at(const CellMap<dim>& map, const CellPoint<dim>& place) const {
  const int layer =
      inclusions->layer_of(enclosing_surface(inclusions->surfaces, map.position_at(place.at)));
  ShapeValues<dim> values(space->nodes_per_cell());
  for (int node = 0; node < values.size(); ++node)
    values[node] =
        voltage * potential[layer * space->local_count() + space->nodes_of(place.cell)[node]];
  Point<1 + dim> result;
  result << circuit->cathode_potential() + values.dot(shape_values(space->element(), place.at)),
      -map.jacobian_at(place.at).inverse().transpose() *
          shape_gradients(space->element(), place.at).lazyProduct(values);
  return result;
}

template <int dim>
double FieldState<dim>::conductivity_at(const Point<dim>& position) const {
  const int region = enclosing_surface(inclusions->surfaces, position);
  return circuit->conductivity() *
         (region < 0 ? circuit->factor(position) : inclusions->materials[region].conductivity);
}

template struct FieldState<2>;
template struct FieldState<3>;

}  // namespace erythra
