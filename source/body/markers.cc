#include "erythra/body/markers.h"

#include "erythra/surface/facets.h"
#include "erythra/surface/integrals.h"

#include <fmt/format.h>

namespace erythra {

namespace {

/// A saved marker is known again by its name and its direction.
template <int dim>
std::string marker_key(const Section& marker) {
  return fmt::format("marker {} {}", marker.name(),
                     fmt::join(marker.vector<dim>("Direction"), " "));
}

/// The last place at which the ray from the centroid meets the surface.
template <int dim>
Point<dim> exit_of_ray(const Section& marker, const Surface<dim>& surface) {
  const Point<dim> direction = marker.vector<dim>("Direction").normalized();
  const Tessellation<dim>& tessellation = surface.basis->tessellation();
  const Point<dim> centroid = Moments<dim>(surface).centroid;
  const Points<dim> arms =
      (surface.controls.colwise() - centroid) * tessellation.values.transpose();
  double distance = 0;
  for (const std::array<int, dim>& facet : tessellation.facets) {
    const Point<dim> shares = Tensor<dim>(arms(Eigen::all, facet)).inverse() * direction;
    if (shares.sum() > 0 && shares.minCoeff() >= -1e-9 * shares.sum())
      distance = std::max(distance, 1 / shares.sum());
  }
  if (distance == 0)
    marker.fail("Direction", "the membrane does not lie in this direction from the centroid.",
                "Give one that meets it, such as 0, 1, 0 for a red cell's upper dimple.");
  return centroid + distance * direction;
}

}  // namespace

void declare_markers(Schema& body_schema) {
  Schema& schema = body_schema.subsection(
      "Marker", "Any number of named points that move with the membrane, and go to markers.csv.");
  schema.is_named = true;
  schema.vector(
      "Direction", dimensions::number,
      "From the centroid, before the body is turned. A discocyte has its dimples along y, "
      "and around an axis along x.");
}

template <int dim>
Points<dim + 1> initial_markers(const Body<dim>& body, const Surface<dim>& surface) {
  const std::vector<const Section*> markers = body.section().subsections("Marker");
  const std::optional<Record>& saved = body.saved();
  Points<dim> positions(dim, markers.size());
  for (std::size_t index = 0; index < markers.size(); ++index) {
    const std::string key = marker_key<dim>(*markers[index]);
    positions.col(index) = saved && saved->has(key) ? Point<dim>(saved->columns(key, dim).col(0))
                                                    : exit_of_ray(*markers[index], surface);
  }
  return markers_closest_to(positions, surface);
}

template <int dim>
Points<dim> marker_positions(const BodyState<dim>& state) {
  const Tessellation<dim>& tessellation = state.surface.basis->tessellation();
  Points<dim> positions = Points<dim>::Zero(dim, state.markers.cols());
  for (Eigen::Index index = 0; index < positions.cols(); ++index) {
    const auto& facet = tessellation.facets.at(std::lround(state.markers(0, index)));
    for (int corner = 0; corner < dim; ++corner)
      for (RowMatrix::InnerIterator entry(tessellation.values, facet[corner]); entry; ++entry)
        positions.col(index) += state.markers(1 + corner, index) * entry.value() *
                                state.surface.controls.col(entry.col());
  }
  return positions;
}

template <int dim>
Points<dim + 1> markers_closest_to(const Points<dim>& positions, const Surface<dim>& surface) {
  Points<dim + 1> markers(dim + 1, positions.cols());
  if (positions.cols() == 0)
    return markers;
  const Facets<dim> facets(surface);
  for (Eigen::Index index = 0; index < positions.cols(); ++index) {
    const Foot<dim> foot = facets.closest(positions.col(index));
    markers.col(index) << foot.facet, foot.weights;
  }
  return markers;
}

template <int dim>
void save_markers(const Body<dim>& body, const BodyState<dim>& state, Record& record) {
  const std::vector<const Section*> markers = body.section().subsections("Marker");
  const Points<dim> arms = marker_positions(state).colwise() - Moments<dim>(state.surface).centroid;
  for (Eigen::Index index = 0; index < arms.cols(); ++index)
    record.put(marker_key<dim>(*markers[index]), Point<dim>(arms.col(index)));
}

template Points<3> initial_markers(const Body<2>&, const Surface<2>&);
template Points<4> initial_markers(const Body<3>&, const Surface<3>&);
template Points<2> marker_positions(const BodyState<2>&);
template Points<3> marker_positions(const BodyState<3>&);
template Points<3> markers_closest_to(const Points<2>&, const Surface<2>&);
template Points<4> markers_closest_to(const Points<3>&, const Surface<3>&);
template void save_markers(const Body<2>&, const BodyState<2>&, Record&);
template void save_markers(const Body<3>&, const BodyState<3>&, Record&);

}  // namespace erythra
