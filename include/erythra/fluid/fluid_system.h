#pragma once

#include "erythra/fluid/fluid_state.h"
#include "erythra/fluid/inertia.h"
#include "erythra/fluid/leak_correction.h"
#include "erythra/solver/pressure_preconditioner.h"
#include "erythra/solver/stokes_backend.h"

namespace erythra {

/// The linearised flow equations on one mesh, with forces at immersed points:
///
///     A u + Bᵀ p = f + Lᵀ forces,     B u = 0
///
/// Residuals are weighted so that their Euclidean norm is a velocity, and the equations count
/// alike. Velocities at the points are returned as this rank's share, to be summed by the caller.
template <int dim>
class FluidSystem {
 public:
  FluidSystem(std::shared_ptr<const Discretisation<dim>> discretisation, SolverMethod method);

  const std::shared_ptr<const Discretisation<dim>>& discretisation() const { return spaces_; }

  /// Must precede a solve. Collective.
  void set_equations(double time, const Materials& materials, const Inertia& inertia);

  /// The same, if only the time has changed and there is no inertia.
  void set_time(double time) { right_side_ = spaces_->load(time); }

  /// One over the time in which inertia acts in these equations.
  double inertial_rate() const { return inertial_rate_; }

  /// Places the points on sheets with the given normals. A tangential force F puts a kink in u, and
  /// the elements then miss the velocity there by F / μ times a length, which is returned for each
  /// point. Unless the points are common to all ranks, each must have those in its own cells, and
  /// gets only their lengths.
  Vector immerse(Points<dim> positions, const Points<dim>& normals, bool are_common = true);

  bool holds_point(Eigen::Index point) const {
    return interpolation_.begin(point) != interpolation_.end(point);
  }

  /// A distributed local vector at the points.
  template <class Number>
  Points<dim> sample(const VectorOf<Number>& velocity) const {
    Points<dim> values = Points<dim>::Zero(dim, interpolation_.row_count());
    interpolation_.add_product<dim>(velocity.data(), values.data());
    if (leak_correction_)
      leak_correction_->add_product(velocity.data(), values);
    if (sides_.size() > 0)
      values.row(1).array() *= sides_.array();
    return values;
  }

  /// In a cut-out this includes the base flow.
  Points<dim> velocity_at_points(const Vector& velocity) const {
    return sample<double>(background_.size() > 0 ? velocity + background_ : velocity);
  }

  /// Also gives the state its wall forces. A thinning fluid keeps this state's viscosity until the
  /// next call.
  Vector residual(FluidState<dim>& state, const Points<dim>& forces, Points<dim>& velocities);

  /// One step of a Krylov method, given the correction of the forces: corrects first the pressure
  /// and then the velocity, and multiplies the result by the matrix.
  void correct(const Eigen::Ref<const FloatVector>& residual, const Points<dim>& forces,
               Eigen::Ref<FloatVector> correction, Eigen::Ref<FloatVector> product,
               Points<dim>& velocities);

 private:
  void set_operator(Coefficients<dim> coefficients, const Materials& materials,
                    const Inertia& inertia);
  void thin(const Vector& velocity);
  /// If the preconditioners are due for renewal, notes what the new ones are for and returns true.
  bool claim_renewal(const Coefficients<dim>& coefficients, double resistance);
  template <class Number>
  void spread(const Points<dim>& forces, double drive, VectorOf<Number>& load) const;
  template <class Number>
  void finish_product(const VectorOf<Number>& velocity, VectorOf<Number>& force,
                      VectorOf<Number>& divergence, Eigen::Ref<VectorOf<Number>> product) const;
  template <class Number>
  void cancel_net_force(VectorOf<Number>& force) const;
  void cancel_mean_velocity(FloatVector& velocity) const;

  std::shared_ptr<const Discretisation<dim>> spaces_;
  const Communicator& communicator_;
  std::unique_ptr<StokesBackend<dim>> backend_;
  PressurePreconditioner<dim> pressure_preconditioner_;
  /// The preconditioners were made for this measure of the operator at each quadrature point.
  FloatVector prepared_stiffness_;
  double prepared_resistance_ = 1;
  bool was_convective_ = false;
  double inertial_rate_ = 0;
  /// Kept only for a thinning fluid, whose operator waits for a velocity.
  Materials unthinned_;
  Inertia inertia_;
  /// A local vector that is not collected.
  Vector right_side_;
  /// Empty outside a cut-out.
  Vector background_;
  SparseMatrix openings_;
  Eigen::SparseMatrix<float> float_openings_;
  /// Ones for the periodic axes along which no wall holds the fluid.
  Point<dim> floating_;

  /// The flux that a unit drive causes in the empty channel, times its length. Zero if none is
  /// held.
  double drive_response_ = 0;
  /// The collected volumes of the owned nodes.
  Vector velocity_volumes_;
  Vector pressure_volumes_;
  FloatVector weights_;
  FloatVector inverse_weights_;

  /// A row per immersed point, which is empty if another rank holds it.
  NodeWeights<float> interpolation_;
  std::optional<LeakCorrection<dim>> leak_correction_;
  /// Around an axis, -1 for the points below it, and 1 for the others. Otherwise empty.
  Eigen::RowVectorXd sides_;

  FloatVector load_;
  FloatVector force_;
  FloatVector velocity_;
  FloatVector pressure_;
  FloatVector divergence_;
};

}  // namespace erythra
