#pragma once

#include "erythra/mesh/transfer.h"
#include "erythra/solver/chebyshev.h"
#include "erythra/solver/coefficients.h"
#include "erythra/solver/diffusion_cycle.h"

namespace erythra {

/// What holds a fluid back over long distances.
struct ChannelResistance {
  /// The mean of the developed profile in a straight channel, in the unit length. Empty if it is to
  /// be found from the walls, place by place.
  std::optional<double> permeability;
  /// Otherwise it matters only with inertia.
  bool is_long;
};

/// An approximate inverse of the Schur complement B A⁻¹ Bᵀ.
///
/// Over short distances that matrix is the mass matrix weighted by 1/(2μ). Over long ones it is the
/// Darcy operator -∇·∇/(m + μ/K), of inertia and of the walls' friction. The two inverses add.
/// Where convection dominates, it acts between the two, as in Elman and Tuminaro, ETNA 35 (2009).
template <int dim>
class PressurePreconditioner {
 public:
  /// Lengths are in `unit_length`, and so are the volumes of the cells.
  PressurePreconditioner(const Space<dim>& space, const Space<dim>& velocity, Vector cell_volumes,
                         double unit_length, const ChannelResistance& channel);
  PressurePreconditioner(const PressurePreconditioner&) = delete;
  PressurePreconditioner& operator=(const PressurePreconditioner&) = delete;

  /// At the velocity's quadrature points. `has_inertia` is the same on all ranks. If friction is
  /// part of the mass coefficient, `fluid_mass` says what the fluid has without it.
  void set_coefficients(const Coefficients<dim>& coefficients, bool has_inertia,
                        std::optional<double> fluid_mass = std::nullopt);

  /// Of the weighted mass matrix, for the owned entries.
  const FloatVector& diagonal() const { return diagonal_; }

  /// Both vectors are local. Reads and writes their owned entries.
  void solve(const FloatVector& right_side, FloatVector& pressure);

 private:
  /// A Laplacian on linear elements, on the pressure's mesh or on its roots.
  struct Darcy {
    Darcy(const Space<dim>& pressure, const Holds& holds, bool is_coarse, double unit_length);

    /// Takes a value for each cell of the pressure's mesh.
    void set_coefficient(const Vector& coefficient);

    /// pressure += the solution for both loads. The second is a local vector of `space`.
    void add_solution(const FloatVector& right_side, FloatVector own_load, FloatVector& pressure);

    Space<dim> space;
    std::vector<Parent> parents;
    NodeWeights<float> prolongation;
    std::unique_ptr<DiffusionCycle<dim>> cycle;
  };

  void prepare_mass(const Coefficients<dim>& coefficients, const Vector& masses);
  void prepare_convection(const Coefficients<dim>& coefficients, const Vector& mobilities);
  void multiply_by_mass(FloatVector& in, FloatVector& out) const;
  Vector permeabilities() const;

  const Space<dim>& space_;
  const Space<dim>& velocity_;
  double unit_length_;
  ChannelResistance channel_;
  Eigen::MatrixXf reference_mass_;
  Vector cell_volumes_;
  FloatVector cell_weights_;
  FloatVector diagonal_;
  Chebyshev mass_solver_;

  Vector permeabilities_;
  std::optional<Darcy> darcy_;
  /// A row per cell, with what its mean pressure sends to the Darcy problem's nodes.
  std::optional<NodeWeights<float>> convection_;
};

}  // namespace erythra
