#include "erythra/fluid/fluid_system.h"

#include "erythra/fluid/background.h"
#include "erythra/fluid/thinning.h"
#include "erythra/mesh/cell_map.h"
#include "erythra/mesh/point_values.h"

namespace erythra {

namespace {

template <int dim>
ChannelResistance resistance_of(const Discretisation<dim>& spaces) {
  const FluidProblem<dim>& problem = spaces.problem;
  const Domain<dim>& domain = problem.domain;
  const double length = domain.bounds().sizes()[0];
  if (!problem.boundaries.has_walls())
    return {std::pow(domain.bounds().sizes().maxCoeff() / problem.unit_length, 2), false};
  if (!problem.boundaries.is_plain() || !domain.conductance())
    return {std::nullopt, domain.bounds().sizes().maxCoeff() >= 2 * domain.narrowest_width()};
  return {domain.rough_conductance() * length / spaces.volume / problem.unit_volume(2),
          length >= 2 * domain.narrowest_width()};
}

/// Quadratic cubes of width h miss h s (1 - 3 s) with s = ξ (1 - ξ), where ξ is the place across
/// the cell. The factors for simplices are the energy that the elements miss of a plane kink, over
/// all its places and directions.
template <int dim>
double kink_length(Element element, const Tensor<dim>& sides, const Point<dim>& at,
                   const Point<dim>& normal) {
  if (element == Element::quadratic) {
    const Point<dim> across = sides.inverse() * normal;
    const Eigen::Array<double, dim, 1> shares = at.array() * (1 - at.array());
    return (across.array().square() * shares * (1 - 3 * shares)).sum() / std::pow(across.norm(), 3);
  }
  const double factor =
      element == Element::simplex_bubble ? (dim == 2 ? 0.153 : 0.165) : (dim == 2 ? 0.066 : 0.065);
  return factor * std::pow(sides.determinant(), 1.0 / dim);
}

template <int dim>
Vector collected(const Space<dim>& space, Vector local) {
  space.template collect<1>(local.data());
  return local.head(space.owned_count());
}

/// The first `count` nodes of a vector, a column each.
template <int dim, class Values>
auto nodes_of(Values& values, Eigen::Index count) {
  return values.head(dim * count).reshaped(Eigen::fix<dim>, count);
}

}  // namespace

template <int dim>
FluidSystem<dim>::FluidSystem(std::shared_ptr<const Discretisation<dim>> discretisation,
                              SolverMethod method)
    : spaces_(std::move(discretisation)),
      communicator_(spaces_->mesh().communicator()),
      backend_((method == SolverMethod::multigrid
                    ? matrix_free_backend<dim>
                    : assembled_backend<dim>)(spaces_->velocity, spaces_->pressure,
                                              spaces_->problem.unit_length)),
      pressure_preconditioner_(
          spaces_->pressure, spaces_->velocity,
          spaces_->point_volumes.reshaped(spaces_->points_per_cell(), spaces_->cell_sizes.size())
              .colwise()
              .sum(),
          spaces_->problem.unit_length, resistance_of(*spaces_)),

      velocity_volumes_(collected(spaces_->velocity, spaces_->velocity_volumes)),
      pressure_volumes_(collected(spaces_->pressure, spaces_->pressure_volumes)) {
  const FluidProblem<dim>& problem = spaces_->problem;
  floating_ = (problem.boundaries.has_walls() || !problem.domain.is_straight() ? 0 : 1) *
              problem.domain.periods().cwiseSign();
  load_ = force_ = velocity_ = FloatVector::Zero(spaces_->velocity.local_count() * dim);
  pressure_ = divergence_ = FloatVector::Zero(spaces_->pressure.local_count());
}

template <int dim>
bool FluidSystem<dim>::claim_renewal(const Coefficients<dim>& coefficients, double resistance) {
  const Vector sizes =
      Coefficients<dim>::of_cells(spaces_->cell_sizes, spaces_->points_per_cell()).diffusion;
  Vector stiffness = coefficients.diffusion;
  if (coefficients.has_mass())
    stiffness += coefficients.mass.cwiseProduct(sizes.cwiseAbs2()) / 20;
  if (coefficients.convection_dominates)
    stiffness +=
        upwind_share / 2 * sizes.cwiseProduct(coefficients.momentum.colwise().norm().transpose());
  const bool differs =
      weights_.size() != spaces_->size() || prepared_stiffness_.size() != stiffness.size() ||
      was_convective_ != coefficients.convection_dominates ||
      std::abs(resistance / prepared_resistance_ - 1) > 0.3 ||
      ((stiffness.cast<float>().array() / prepared_stiffness_.array() - 1).abs() > 0.1F).any();
  if (!communicator_.any(differs))
    return false;
  prepared_stiffness_ = stiffness.cast<float>();
  was_convective_ = coefficients.convection_dominates;
  prepared_resistance_ = resistance;
  return true;
}

template <int dim>
void FluidSystem<dim>::set_equations(double time, const Materials& materials,
                                     const Inertia& inertia) {
  const FluidProblem<dim>& problem = spaces_->problem;
  Coefficients<dim> coefficients = coefficients_for(*spaces_, materials, inertia);
  set_time(time);
  if (inertia.weight > 0)
    right_side_ += tested_at_points<dim>(
        spaces_->velocity, vectors_at_points(spaces_->velocity, inertia.base) *
                               coefficients.mass.cwiseProduct(spaces_->point_volumes).asDiagonal());
  if (materials.weight.size() > 0)
    right_side_ += tested_at_points<dim>(
        spaces_->velocity, problem.density * std::pow(problem.unit_length, 2) / problem.viscosity *
                               problem.gravity *
                               materials.weight.cwiseProduct(spaces_->point_volumes).transpose());
  background_ = materials.background;
  if (materials.has_background)
    right_side_ += background_load(*spaces_, materials, inertia);

  inertial_rate_ = inertia.weight > 0 ? 1 / inertia.weight : 0;
  if (problem.thinning == nullptr)
    return set_operator(std::move(coefficients), materials, inertia);
  unthinned_ = materials;
  inertia_ = inertia;
}

template <int dim>
void FluidSystem<dim>::thin(const Vector& velocity) {
  const Vector factors = spaces_->problem.thinning->factors(spaces_->velocity, velocity);
  Materials materials = unthinned_;
  materials.viscosity.array() /=
      1 + materials.outer_share.array() * (factors.array().inverse() - 1);
  set_operator(coefficients_for(*spaces_, materials, inertia_), materials, inertia_);
}

template <int dim>
void FluidSystem<dim>::set_operator(Coefficients<dim> coefficients, const Materials& materials,
                                    const Inertia& inertia) {
  const FluidProblem<dim>& problem = spaces_->problem;
  if (materials.has_friction)
    coefficients.mass =
        coefficients.has_mass() ? coefficients.mass + materials.friction : materials.friction;
  openings_ = opening_matrix(*spaces_, materials, inertia);
  float_openings_ = openings_.cast<float>();

  // Over long distances inertia matters even where it is negligible in every cell.
  const double mass = problem.density / problem.viscosity * inertial_rate_;
  const double resistance = mass + std::pow(pi / problem.domain.narrowest_width(), 2);
  const bool renews = claim_renewal(coefficients, resistance);
  backend_->set_coefficients(coefficients, renews);
  if (!renews)
    return;

  pressure_preconditioner_.set_coefficients(
      coefficients,
      materials.has_friction ||
          (inertia.exists() && (coefficients.convection_dominates || mass > resistance / 2)),
      materials.has_friction ? std::optional(mass * std::pow(problem.unit_length, 2))
                             : std::nullopt);
  if (spaces_->holds_flow_rate)
    drive_response_ = 1 / (problem.unit_volume(2) / (problem.domain.rough_conductance() *
                                                     problem.domain.bounds().sizes()[0]) +
                           mass * std::pow(problem.unit_length, 2) / spaces_->volume);
  inverse_weights_.resize(spaces_->size());
  inverse_weights_ << backend_->diagonal(), pressure_preconditioner_.diagonal(),
      FloatVector::Constant(spaces_->drive_size(), static_cast<float>(drive_response_));
  // Eigen's vector square root is approximate, and would differ with the length of the vector.
  inverse_weights_ = inverse_weights_.cast<double>().cwiseSqrt().cast<float>();
  weights_ = inverse_weights_.cwiseInverse();
}

template <int dim>
Vector FluidSystem<dim>::immerse(Points<dim> positions, const Points<dim>& normals,
                                 bool are_common) {
  // A point on the border between two ranks must fall to exactly one of them.
  if (are_common)
    communicator_.broadcast(positions.data(), positions.size());
  const Mesh<dim>& mesh = spaces_->mesh();
  if (mesh.tiling().is_axisymmetric) {
    sides_ = positions.row(1).cwiseSign();
    positions.row(1) = positions.row(1).cwiseAbs();
  }
  const Element element = spaces_->velocity.element();
  Vector lengths = Vector::Zero(positions.cols());
  interpolation_ = {};
  if (spaces_->pressure.element() == Element::discontinuous_linear)
    leak_correction_.emplace(spaces_->velocity, positions.cols());
  std::size_t mapped_cell = mesh.cell_count();
  Tensor<dim> sides;
  for (Eigen::Index point = 0; point < positions.cols(); ++point) {
    if (const auto place = mesh.find(mesh.tiling().locate(positions.col(point)))) {
      const ShapeValues<dim> shapes = shape_values(element, place->at);
      for (int shape = 0; shape < shapes.size(); ++shape)
        interpolation_.add(spaces_->velocity.nodes_of(place->cell)[shape], shapes[shape]);
      if (place->cell != mapped_cell) {
        mapped_cell = place->cell;
        sides = CellMap<dim>(mesh, mapped_cell, linear_like(element))
                    .jacobian_at(mesh.reference().centre());
      }
      Point<dim> normal = normals.col(point);
      normal[1] *= sides_.size() > 0 ? sides_[point] : 1;
      lengths[point] = kink_length(element, sides, place->at, normal);
      if (leak_correction_)
        leak_correction_->add_point(point, *place, sides, normal);
    }
    interpolation_.end_row();
  }
  if (are_common)
    communicator_.sum(lengths.data(), lengths.size());
  return lengths;
}

/// load += Lᵀ forces + the drive
template <int dim>
template <class Number>
void FluidSystem<dim>::spread(const Points<dim>& forces, double drive,
                              VectorOf<Number>& load) const {
  const FluidProblem<dim>& problem = spaces_->problem;
  Points<dim> mirrored;
  if (sides_.size() > 0) {
    mirrored = forces;
    mirrored.row(1).array() *= sides_.array();
  }
  const Points<dim>& own = sides_.size() > 0 ? mirrored : forces;
  const double factor = 1 / (problem.viscosity * problem.unit_volume(-2));
  interpolation_.add_transposed<dim>(own.data(), load.data(), factor);
  if (leak_correction_)
    leak_correction_->add_transposed(own, factor, load.data());
  if (drive != 0)
    nodes_of<dim>(load, velocity_volumes_.size()).row(0) +=
        (drive * velocity_volumes_.transpose()).template cast<Number>();
}

/// Without walls, a uniform force balances any net force, and the fluid as a whole keeps its
/// velocity.
template <int dim>
template <class Number>
void FluidSystem<dim>::cancel_net_force(VectorOf<Number>& force) const {
  if (floating_.isZero())
    return;
  auto owned = nodes_of<dim>(force, velocity_volumes_.size());
  Point<dim> net = owned.template cast<double>().rowwise().sum();
  communicator_.sum(net.data(), dim);
  owned -= (net.cwiseProduct(floating_) / spaces_->volume * velocity_volumes_.transpose())
               .template cast<Number>();
}

template <int dim>
void FluidSystem<dim>::cancel_mean_velocity(FloatVector& velocity) const {
  if (floating_.isZero())
    return;
  auto owned = nodes_of<dim>(velocity, velocity_volumes_.size());
  Point<dim> total = owned.template cast<double>() * velocity_volumes_;
  communicator_.sum(total.data(), dim);
  owned.colwise() -= (total.cwiseProduct(floating_) / spaces_->volume).template cast<float>();
}

/// Collects and weights the cell loop's results.
template <int dim>
template <class Number>
void FluidSystem<dim>::finish_product(const VectorOf<Number>& velocity, VectorOf<Number>& force,
                                      VectorOf<Number>& divergence,
                                      Eigen::Ref<VectorOf<Number>> product) const {
  const Eigen::Index velocity_size = spaces_->velocity_size();
  const Eigen::Index pressure_size = spaces_->pressure_size();
  if (openings_.size() > 0) {
    if constexpr (std::is_same_v<Number, double>)
      force += openings_ * velocity;
    else
      force += float_openings_ * velocity;
  }
  spaces_->velocity.template collect<dim>(force.data());
  spaces_->pressure.template collect<1>(divergence.data());
  cancel_net_force(force);
  // Without an opening, a net flux can only be an interpolation error.
  if constexpr (std::is_same_v<Number, double>)
    if (!spaces_->problem.boundaries.has_opening())
      divergence.head(pressure_size) -=
          communicator_.sum(divergence.head(pressure_size).dot(spaces_->unit_pressure)) /
          spaces_->volume * pressure_volumes_;

  product.head(velocity_size) = force.head(velocity_size);
  product.segment(velocity_size, pressure_size) = divergence.head(pressure_size);
  if (drive_response_ > 0) {
    const double flux = nodes_of<dim>(velocity, spaces_->velocity.local_count())
                            .row(0)
                            .template cast<double>()
                            .dot(spaces_->velocity_volumes);
    product.tail(spaces_->drive_size()).setConstant(static_cast<Number>(-communicator_.sum(flux)));
  }
  product.array() *= weights_.array().template cast<Number>();
}

template <int dim>
Vector FluidSystem<dim>::residual(FluidState<dim>& state, const Points<dim>& forces,
                                  Points<dim>& velocities) {
  const FluidProblem<dim>& problem = spaces_->problem;
  const Vector velocity = state.velocity();
  if (problem.thinning != nullptr)
    thin(velocity);
  Vector force = right_side_;
  spread(forces, state.scaled_drive(), force);
  force = -force;
  Vector divergence = -spaces_->divergence_source;
  backend_->add_gradient(state.scaled_pressure(), force);
  backend_->add_velocity_terms(velocity, force, divergence);

  Vector product(spaces_->size());
  finish_product<double>(velocity, force, divergence, product);
  velocities = velocity_at_points(velocity);

  // What the momentum balance lacks at the fixed nodes converges faster than the stress there.
  const Space<dim>& space = spaces_->velocity;
  state.wall_forces.setZero();
  for (long node = space.fixed_start(); node < space.hanging_start(); ++node)
    state.wall_forces.col(space.boundary_of(node)) -= force.segment<dim>(node * dim);
  state.wall_forces *= problem.viscosity * problem.unit_volume(-2);
  state.wall_power = problem.viscosity * problem.unit_volume(-2) *
                     force.segment(space.fixed_start() * dim, state.walls.size()).dot(state.walls);
  if (spaces_->drive_size() > 0)
    product[product.size() - 1] +=
        weights_[product.size() - 1] *
        (problem.flow.held_flow_rate().value().at(state.time) - spaces_->missing_flow_rate) *
        problem.domain.bounds().sizes()[0] / problem.unit_volume();
  return -product;
}

template <int dim>
void FluidSystem<dim>::correct(const Eigen::Ref<const FloatVector>& residual,
                               const Points<dim>& forces, Eigen::Ref<FloatVector> correction,
                               Eigen::Ref<FloatVector> product, Points<dim>& velocities) {
  const Eigen::Index velocity_size = spaces_->velocity_size();
  const Eigen::Index pressure_size = spaces_->pressure_size();
  const Eigen::Index drive_size = spaces_->drive_size();
  const auto unweighted = residual.cwiseProduct(inverse_weights_);

  // The pressure and the drive are multipliers, whose Schur complements are negative.
  divergence_.head(pressure_size) = -unweighted.segment(velocity_size, pressure_size);
  pressure_preconditioner_.solve(divergence_, pressure_);
  spaces_->pressure.template distribute<1>(pressure_.data());
  const double drive = drive_response_ > 0
                           ? -communicator_.sum(unweighted.tail(drive_size).sum()) / drive_response_
                           : 0;

  // The load of pressure, drive and bodies serves first the V-cycle and then the product.
  load_.setZero();
  spread<float>(-forces, -drive, load_);
  backend_->add_gradient(pressure_, load_);
  force_ = load_;
  spaces_->velocity.template collect<dim>(force_.data());
  force_.head(velocity_size) = unweighted.head(velocity_size) - force_.head(velocity_size);
  cancel_net_force(force_);
  backend_->approximate_inverse(force_, velocity_);
  cancel_mean_velocity(velocity_);
  correction << velocity_.head(velocity_size), pressure_.head(pressure_size),
      FloatVector::Constant(drive_size, static_cast<float>(drive));

  spaces_->velocity.template distribute<dim>(velocity_.data());
  divergence_.setZero();
  backend_->add_velocity_terms(velocity_, load_, divergence_);
  finish_product<float>(velocity_, load_, divergence_, product);
  velocities = sample(velocity_);
}

template class FluidSystem<2>;
template class FluidSystem<3>;

}  // namespace erythra
