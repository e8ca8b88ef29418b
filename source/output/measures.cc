#include "erythra/output/measures.h"

#include "erythra/body/gaps.h"
#include "erythra/body/markers.h"
#include "erythra/body/orientation.h"
#include "erythra/body/whereabouts.h"
#include "erythra/output/contour.h"
#include "erythra/surface/integrals.h"

namespace erythra {

void Measures::add_vector(const std::string& prefix, const Eigen::Vector3d& vector) {
  for (int axis = 0; axis < 3; ++axis)
    add(prefix + "xyz"[axis], vector[axis]);
}

namespace {

/// Of the ellipsoid with equal second moments, in the x-y plane.
void add_ellipse(Measures& measures, const Eigen::Matrix2d& covariance) {
  const double mean = covariance.trace() / 2;
  const Eigen::Vector2d deviator(covariance(0, 0) - mean, covariance(0, 1));
  const double length = std::sqrt(mean + deviator.norm());
  const double breadth = std::sqrt(mean - deviator.norm());
  // A circle has no long axis, and round-off must not tip an upright one over to -90°.
  const double noise = 1e-10 * mean;
  const auto cleaned = [&](double value) { return std::abs(value) < noise ? 0 : value; };
  measures.add("inclination", std::atan2(cleaned(deviator[1]), cleaned(deviator[0])) * 90 / pi);
  measures.add("deformation", (length - breadth) / (length + breadth));
}

/// Of the ellipsoid with equal second moments, the shortest first, and the direction of that one.
template <int dim>
std::pair<Point<3>, Point<3>> principal_diameters(const Surface<dim>& surface,
                                                  const Tensor<dim>& covariance) {
  const Eigen::SelfAdjointEigenSolver<Tensor<dim>> spectrum(covariance);
  const Point<dim> own =
      2 * ((surface.basis->volume_dimension() + 2) * spectrum.eigenvalues()).cwiseSqrt();
  const double depth = surface.basis->is_revolved() ? 2 * std::sqrt(5 * covariance(1, 1)) : own[0];
  // Rounding keeps a sphere from pointing its shortest axis at random.
  const bool is_round = own[0] > (1 - 1e-6) * own[dim - 1];
  return {{own[0], dim == 3 ? own[1] : depth, own[dim - 1]},
          is_round ? Point<3>::Zero() : padded<dim>(spectrum.eigenvectors().col(0))};
}

template <int dim>
Measures measure_body(const Body<dim>& body, const BodyState<dim>& state) {
  const auto points = surface_points(state.surface);
  const Moments<dim> moments(points);
  const Points<dim> velocities = point_values(*state.surface.basis, state.velocity);
  const Points<dim> forces = point_values(*state.surface.basis, state.force);

  // The means of the velocity and of half the vorticity over the inside, as surface integrals.
  Point<dim> velocity = Point<dim>::Zero();
  Point<dim> force = Point<dim>::Zero();
  double spin = 0;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const SurfacePoint<dim>& point = points[index];
    const Point<dim> local = velocities.col(index);
    velocity += (point.position() - moments.centroid) * local.dot(point.normal) * point.area() /
                moments.volume;
    spin += (point.normal[0] * local[1] - point.normal[1] * local[0]) * point.area() /
            (2 * moments.volume);
    force -= forces.col(index) * point.area();
  }
  double membrane_speed = 0;

  for (std::size_t index = 0; index < points.size(); ++index) {
    const Point<dim> relative = velocities.col(index) - velocity;
    const Point<dim>& normal = points[index].normal;
    membrane_speed +=
        (relative - relative.dot(normal) * normal).norm() * points[index].area() / moments.area;
  }

  if (body.scales().is_axisymmetric)
    velocity[1] = force[1] = spin = 0;

  Measures measures;
  measures.add_vector("", padded(moments.centroid));
  measures.add_vector("v", padded(velocity));
  measures.add("volume", moments.volume);
  measures.add("area", moments.area);
  add_ellipse(measures, moments.covariance.template topLeftCorner<2, 2>());
  measures.add("membrane_speed", membrane_speed);
  measures.add("omega_z", spin);
  measures.add_vector("force_", padded(force));
  measures.add("bending_energy", body.bending_energy(state));
  measures.add("peak_tension",
               point_values(*state.surface.basis, body.tension(state).transpose()).maxCoeff());
  return measures;
}

}  // namespace

std::vector<Record> Measures::records() const {
  std::vector<Record> all;
  for (const auto& [name, value] : values_) {
    all.emplace_back().put("name", name);
    all.back().put("value", value);
  }
  return all;
}

Measures Measures::from(const std::vector<Record>& records) {
  Measures measures;
  for (const Record& record : records)
    measures.add(record.text("name"), record.number("value"));
  return measures;
}

double Measures::operator[](const std::string& name) const {
  for (const auto& [key, value] : values_)
    if (key == name)
      return value;
  throw std::out_of_range("There is no measure named " + name);
}

namespace {

/// Those of all ranks, which must have the same names, in the order of their bodies' indices.
std::vector<Measures> gathered(const std::vector<Measures>& own, std::vector<int> indices,
                               const Communicator& communicator) {
  if (communicator.size() == 1)
    return own;
  std::vector<double> values;
  for (const Measures& measures : own)
    for (const auto& [name, value] : measures)
      values.push_back(value);
  values = communicator.concatenate(values);

  Record names;
  if (!own.empty())
    names.put("names", own[0].records());
  const std::string bytes = names.bytes();
  const std::vector<char> all_names =
      communicator.concatenate(std::vector<char>(bytes.begin(), bytes.end()));
  names = Record::from_bytes({all_names.begin(), all_names.end()});

  indices = communicator.concatenate(indices);
  std::vector<Measures> all(indices.size());
  const Measures pattern = values.empty() ? Measures() : Measures::from(names.records("names"));
  auto next = values.begin();
  for (const int index : indices)
    for (const auto& [name, value] : pattern)
      all[index].add(name, *next++);
  return all;
}

}  // namespace

template <int dim>
double length_of(const Surface<dim>& surface) {
  return principal_diameters(surface, Moments<dim>(surface).covariance).first[2];
}

template <int dim>
std::vector<Measures> measure_bodies(const View<dim>& view) {
  double reach = std::numeric_limits<double>::infinity();
  for (const auto& body : view.bodies)
    reach = std::min(reach, body->shape().radius() / 4);
  const Communicator communicator =
      view.first_lengths != nullptr ? view.communicator() : Communicator(MPI_COMM_SELF);
  const auto near =
      Whereabouts<dim>(surfaces_of(view.states), view.domain().periods(), communicator)
          .neighbourhood(reach);
  const SurfaceSet<dim> surfaces(near.surfaces, view.domain().periods());
  std::vector<double> gaps(near.indices.size(), reach);
  for (const Gap<dim>& gap : find_gaps(surfaces, view.domain(), reach, near.share))
    gaps[gap.surface] = std::min(gaps[gap.surface], gap.width());

  std::vector<Measures> all;
  for (int own = near.share.first(); own < near.share.end(); ++own) {
    const int body = near.indices[own];
    Measures& measures = all.emplace_back(measure_body(*view.bodies[body], view.states[body]));
    measures.add("gap", gaps[own]);
    const Points<dim> arms =
        surfaces[own].vertices().colwise() -
        Eigen::Vector3d(measures["x"], measures["y"], measures["z"]).head<dim>();
    measures.add("axial_diameter", arms.row(0).maxCoeff() - arms.row(0).minCoeff());
    measures.add("transverse_diameter", 2 * longest<dim - 1>(arms.template bottomRows<dim - 1>()));
    measures.add("tweezer_force", view.bodies[body]->pulling_force(view.time));
    measures.add("inner_pressure", view.bodies[body]->inner_pressure(view.states[body]));
    measures.add("reduced_volume", reduced_volume(view.domain().volume_dimension(),
                                                  measures["volume"], measures["area"]));

    const Tensor<dim> covariance = Moments<dim>(view.states[body].surface).covariance;
    const auto [diameters, short_axis] = principal_diameters(view.states[body].surface, covariance);
    const BodyStates<dim>& first = view.first_states != nullptr ? *view.first_states : view.states;
    measures.add("axis_angle",
                 degrees_from_motion(short_axis, {measures["vx"], measures["vy"], measures["vz"]}));
    measures.add("stretch",
                 diameters[2] / (view.first_lengths != nullptr ? (*view.first_lengths)[body]
                                                               : length_of(first[body].surface)));
    measures.add("length", diameters[2]);
    measures.add("width", diameters[1]);
    measures.add("thickness", diameters[0]);
    add_contour(measures, surfaces[own], covariance, view.contour_depth);
  }
  return gathered(
      all, {near.indices.begin() + near.share.first(), near.indices.begin() + near.share.end()},
      communicator);
}

template <int dim>
std::vector<std::pair<std::vector<std::string>, Measures>> measure_markers(const View<dim>& view) {
  std::vector<std::pair<std::vector<std::string>, Measures>> rows;
  std::vector<Measures> own;
  std::vector<int> indices;
  for (std::size_t body = 0; body < view.bodies.size(); ++body) {
    const BodyState<dim>& state = view.states[body];
    if (state.markers.cols() > 0) {
      const Point<dim> centroid = Moments<dim>(state.surface).centroid;
      const Points<dim> positions = marker_positions(state);
      for (int index = 0; index < positions.cols(); ++index) {
        const Point<dim> arm = positions.col(index) - centroid;
        own.emplace_back().add_vector("", padded<dim>(positions.col(index)));
        own.back().add("angle", std::atan2(arm[1], arm[0]) * 180 / pi);
        indices.push_back(static_cast<int>(rows.size()) + index);
      }
    }
    for (const Section* marker : view.bodies[body]->section().subsections("Marker"))
      rows.push_back({{view.bodies[body]->name(), marker->name()}, {}});
  }
  // Each rank either holds all bodies, or none that another holds.
  if (!rows.empty() && view.communicator().any(own.size() < rows.size()))
    own = gathered(own, indices, view.communicator());
  for (std::size_t row = 0; row < rows.size(); ++row)
    rows[row].second = own[row];
  return rows;
}

template std::vector<std::pair<std::vector<std::string>, Measures>> measure_markers(const View<2>&);
template std::vector<std::pair<std::vector<std::string>, Measures>> measure_markers(const View<3>&);
template double length_of(const Surface<2>&);
template double length_of(const Surface<3>&);
template std::vector<Measures> measure_bodies(const View<2>&);
template std::vector<Measures> measure_bodies(const View<3>&);

}  // namespace erythra
