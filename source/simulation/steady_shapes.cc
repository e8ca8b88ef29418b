#include "erythra/simulation/steady_shapes.h"

#include <Eigen/SparseLU>
#include "erythra/base/error.h"
#include "erythra/body/gaps.h"
#include "erythra/solver/anderson.h"
#include "erythra/surface/integrals.h"
#include "erythra/surface/patch_assembler.h"

namespace erythra {
namespace {

/// In radii. The coupling is frozen, and holds only nearby.
constexpr double longest_move = 0.15;

/// Splits the velocity of a surface into the parts across it and along it.
template <int dim>
class Splitting {
 public:
  Splitting(const Surface<dim>& surface, const Points<dim>& velocity)
      : basis_(*surface.basis),
        points_(surface_points(surface)),
        velocity_(velocity),
        values_(point_values(basis_, velocity)),
        mass_(surface_matrix(basis_, points_, 1, 0)) {
    Points<dim + 1> fields(dim + 1, points_.size());
    for (std::size_t index = 0; index < points_.size(); ++index)
      fields.col(index) << points_[index].normal, points_[index].normal.dot(values_.col(index));
    const Eigen::MatrixXd sums = tested(basis_, points_, fields);
    normals_ = sums.topRows<dim>().colwise().normalized();
    fluxes_ = sums.row(dim);
  }

  Points<dim> along() const { return velocity_ - normal_field(mass_); }

  /// The move of the control points in a step in which the flow also carries that move along the
  /// surface. Without this, long steps would amplify short waves.
  Points<dim> across(double step) const {
    PatchAssembler<dim, 1, 1> assembler(basis_);
    Eigen::MatrixXd matrix;
    for (std::size_t patch = 0, index = 0; patch < basis_.patches().size(); ++patch) {
      const auto& jets = basis_.patches()[patch].rule->jets;
      matrix.setZero(jets.rows(), jets.rows());
      for (Eigen::Index column = 0; column < jets.cols(); column += jet_size<dim>, ++index) {
        const Vector slopes = jets.template middleCols<dim - 1>(column + 1) *
                              (points_[index].dual_tangents().transpose() * values_.col(index));
        matrix += points_[index].area() * jets.col(column) * slopes.transpose();
      }
      assembler.add(patch, [&](int a, int b, int, int) { return matrix(a, b); });
    }
    return step * normal_field(mass_ + step * assembler.matrix());
  }

 private:
  Points<dim> normal_field(const SparseMatrix& matrix) const {
    return normals_ * Vector(Eigen::SparseLU<SparseMatrix>(matrix).solve(fluxes_)).asDiagonal();
  }

  const SurfaceBasis<dim>& basis_;
  std::vector<SurfacePoint<dim>> points_;
  Points<dim> velocity_;
  Points<dim> values_;
  SparseMatrix mass_;
  Points<dim> normals_;
  Vector fluxes_;
};

/// A fixed-point iteration on the bodies' shapes and velocities. Each pass is an implicit step
/// from which the last sliding is taken out, so a steady state is exact whatever the step.
template <int dim>
class Search {
 public:
  Search(const Case<dim>& setup, StepSolver<dim>& solver, const State<dim>& state)
      : case_(setup),
        solver_(solver),
        iterate_(state),
        step_(setup.length_scale / setup.speed_scale) {}

  /// The steady shapes, if they are found by the pass of this number.
  std::optional<State<dim>> converge(int last_pass) {
    while (passes_ < last_pass && relative_step() > 1e-3) {
      ++passes_;
      try {
        State<dim> state = solve();
        if (advance(state) < case_.steady_shape_tolerance.value() * relative_step()) {
          for (BodyState<dim>& body : state.bodies)
            recount(body);
          return state;
        }
      } catch (const StepFailure&) {
        step_ /= 2;
        acceleration_.reset();
      }
    }
    return std::nullopt;
  }

  int passes() const { return passes_; }

  /// Moves the bodies by so many radii, and from now on lets them change their shapes only.
  /// Returns false if they would touch a wall.
  bool hold(const Point<dim>& shift) {
    BodyStates<dim> next = iterate_.bodies;
    for (BodyState<dim>& state : next)
      state.surface.controls.colwise() += shift * case_.length_scale;
    unpack(packed(next), next);
    is_held_ = true;
    acceleration_.reset();
    return accept(next);
  }

  /// The bodies' mean velocity across the periodic axes, over the flow's own speed.
  Point<dim> drift() const {
    const Point<dim> velocity = mean_velocity(iterate_.bodies);
    return (velocity - velocity.cwiseProduct(solver_.travels())) / case_.speed_scale;
  }

 private:
  /// Throws StepFailure.
  State<dim> solve() {
    State<dim> guess = iterate_;
    ImplicitStep step{{}, step_};
    const Point<dim> travel = travel_of(iterate_.bodies);
    for (std::size_t index = 0; index < guess.bodies.size(); ++index) {
      const Body<dim>& body = *case_.bodies[index];
      BodyState<dim>& state = guess.bodies[index];
      recount(state);
      const Points<dim> slide =
          Splitting<dim>(state.surface, state.velocity.colwise() - travel).along();
      body.follow(state, flattened<dim>(slide.colwise() + travel));
      step.base.push_back(state.coordinates - step_ * flattened(state.velocity));
      // The constraints are those of the material, and not of the control points.
      step.constraint_rates.push_back(body.mechanics(state, true).jacobian * flattened(slide));
    }
    return solver_.rough_step(guess, step, 0.02);
  }

  /// Goes on to the next iterate. Returns how far it is from the last, in radii.
  double advance(const State<dim>& solved) {
    BodyStates<dim> next = iterate_.bodies;
    for (std::size_t index = 0; index < next.size(); ++index) {
      next[index].velocity = solved.bodies[index].velocity;
      next[index].multipliers = solved.bodies[index].multipliers;
      next[index].force = solved.bodies[index].force;
    }
    const Point<dim> travel = travel_of(next);
    for (BodyState<dim>& state : next)
      state.surface.controls +=
          Splitting<dim>(state.surface, state.velocity.colwise() - travel).across(step_);

    const Vector last = packed(iterate_.bodies);
    Vector proposal = packed(next);
    const auto distance = [&] {
      return longest(as_points<dim>((proposal - last).head(last.size() / 2))) / case_.length_scale;
    };
    const double plain_distance = distance();
    if (!acceleration_ || plain_distance > longest_move)
      acceleration_.emplace(Communicator(MPI_COMM_SELF), last.size());
    proposal = acceleration_->next(last, proposal);
    const double full_distance = std::max(plain_distance, distance());

    double fraction = std::min(1.0, longest_move / distance());
    for (int attempt = 0; attempt < 8; ++attempt, fraction /= 2) {
      unpack(last + fraction * (proposal - last), next);
      if (accept(next))
        break;
    }
    iterate_.fluid = solved.fluid;
    for (std::size_t index = 0; index < next.size(); ++index)
      if (case_.bodies[index]->resample({&iterate_.bodies[index]}, case_.surface_spacing()))
        acceleration_.reset();
    return full_distance;
  }

  /// The step over the flow's own time.
  double relative_step() const { return step_ * case_.speed_scale / case_.length_scale; }

  /// Counts the local areas anew from the present shape.
  static void recount(BodyState<dim>& state) {
    state.reference =
        centred(state.surface, Moments<dim>({state.surface.basis, state.reference}).area);
  }

  bool accept(const BodyStates<dim>& next) {
    if (closing_gap(surfaces_of(iterate_.bodies), surfaces_of(next), *case_.domain,
                    0.9 * case_.contact.least_gap))
      return false;
    iterate_.bodies = next;
    return true;
  }

  /// The velocity of the frame in which the shapes can be steady.
  Point<dim> travel_of(const BodyStates<dim>& states) const {
    const Point<dim> velocity = mean_velocity(states);
    return is_held_ ? velocity : velocity.cwiseProduct(solver_.travels());
  }

  static Point<dim> mean_velocity(const BodyStates<dim>& states) {
    Point<dim> momentum = Point<dim>::Zero();
    double volume = 0;
    for (const BodyState<dim>& state : states) {
      const auto points = surface_points(state.surface);
      const Moments<dim> moments(points);
      const Points<dim> values = point_values(*state.surface.basis, state.velocity);
      for (std::size_t index = 0; index < points.size(); ++index)
        momentum += (points[index].position() - moments.centroid) * points[index].area() *
                    points[index].normal.dot(values.col(index));
      volume += moments.volume;
    }
    return momentum / volume;
  }

  Vector packed(const BodyStates<dim>& states) const {
    const Points<dim> controls = joined_controls(states);
    Vector values(2 * controls.size());
    values << flattened(controls), step_ * flattened(joined(states, &BodyState<dim>::velocity));
    return values;
  }

  void unpack(const Vector& values, BodyStates<dim>& states) const {
    Eigen::Index first = 0;
    for (std::size_t index = 0; index < states.size(); ++index) {
      BodyState<dim>& state = states[index];
      const SparseMatrix map = case_.bodies[index]->kinematics(state).map;
      // Around an axis this keeps the two halves alike.
      state.coordinates = map * Vector(map.transpose() * values.segment(first, map.rows()));
      state.velocity =
          as_points<dim>(values.segment(values.size() / 2 + first, map.rows()) / step_);
      case_.bodies[index]->place(state);
      first += map.rows();
    }
  }

  const Case<dim>& case_;
  StepSolver<dim>& solver_;
  State<dim> iterate_;
  double step_;
  int passes_ = 0;
  bool is_held_ = false;
  std::optional<Anderson> acceleration_;
};

/// A body may migrate so slowly that it passes for steady far from its place. So its shape is found
/// in one place after another, which the secant method takes to where the drift vanishes.
template <int dim>
std::optional<State<dim>> place_without_drift(Search<dim>& search, double tolerance) {
  constexpr int most_passes = 300;
  constexpr double first_shift = 0.03;
  std::optional<State<dim>> best;
  double least_drift = tolerance;
  Point<dim> shift = Point<dim>::Zero();
  Point<dim> last_drift = shift;
  int misses = 0;
  while (search.hold(shift)) {
    const std::optional<State<dim>> state = search.converge(most_passes);
    if (!state)
      break;
    const Point<dim> drift = search.drift();
    if (drift.norm() < least_drift) {
      best = state;
      least_drift = drift.norm();
    } else if (best) {
      ++misses;
    }
    double length = shift.isZero() ? first_shift : longest_move;
    const double fall = shift.dot(last_drift - drift);
    if (fall > 0)
      length = std::min(length, drift.norm() * shift.squaredNorm() / fall);
    // A small drift that falls no further is the mesh's. One overshoot is allowed.
    if (misses > (fall > 0 ? 1 : 0) || (drift.norm() <= least_drift && length < 10 * tolerance))
      break;
    shift = length * drift.normalized();
    last_drift = drift;
  }
  return best;
}

}  // namespace

template <int dim>
int find_steady_shapes(const Case<dim>& setup, StepSolver<dim>& solver, State<dim>& state) {
  constexpr int free_passes = 50;
  const double tolerance = setup.steady_shape_tolerance.value();
  Search<dim> search(setup, solver, state);
  std::optional<State<dim>> found = search.converge(free_passes);
  if (!found || search.drift().norm() > tolerance / 100)
    if (auto placed = place_without_drift(search, tolerance))
      found = std::move(placed);
  if (!found)
    throw RunFailure(
        "No steady shapes were found. The bodies may tumble, break up or drift.\n  Remove "
        "Time/Shapes, and give a Time/End with Stop when = periodic.");
  state = *found;
  return search.passes();
}

template int find_steady_shapes(const Case<2>&, StepSolver<2>&, State<2>&);
template int find_steady_shapes(const Case<3>&, StepSolver<3>&, State<3>&);

}  // namespace erythra
