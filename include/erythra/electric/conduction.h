#pragma once

#include <memory>
#include <vector>

#include "erythra/electric/circuit.h"
#include "erythra/mesh/cut_cell.h"
#include "erythra/solver/cell_operator.h"

namespace erythra {

/// What a closed surface holds.
struct Inclusion {
  /// Over the circuit's own. Zero for an insulator.
  double conductivity;
  /// The surface around it, or -1.
  int host = -1;
};

/// The bodies as the current sees them. A surface comes after its host.
template <int dim>
struct Inclusions {
  /// The potential has a kink at a conductor, which one polynomial could not follow. So there are
  /// layers of it on the same mesh: the first outside, and another for each depth of conductors.
  int layer_of(int region) const {
    return region < 0 ? 0 : layer_of(materials[region].host) + (materials[region].conductivity > 0);
  }

  SurfaceSet<dim> surfaces;
  std::vector<Inclusion> materials;
};

/// The matrix of ∫ σ ∇φ · ∇v on quadratic cubes, in the unit length and over the circuit's
/// conductivity. Whole cells go through the SIMD kernel, and cut ones have matrices of their own.
///
/// A vector holds a local vector for each layer. Inputs are distributed, and outputs not collected.
template <int dim>
class Conduction {
 public:
  /// The arguments must outlive this object. Collective.
  Conduction(const Space<dim>& space, const Circuit<dim>& circuit,
             const Inclusions<dim>& inclusions, double unit_length);

  int layer_count() const { return static_cast<int>(whole_cells_.size()); }
  /// Of any body, and at least one.
  double greatest_conductivity() const { return greatest_conductivity_; }

  Vector product(const Vector& potential) const;
  /// The same for one layer, without the bodies.
  Vector empty_product(const Vector& potential) const;

  /// At the quadrature points, for a preconditioner that sees all layers as one.
  const Vector& smeared_coefficient() const { return smeared_; }
  const Vector& empty_coefficient() const { return factors_; }
  Vector diagonal() const;

  /// This rank's share of the power in the whole cells outside the bodies.
  double outer_power(const Vector& potential) const;
  /// Layers are joined through a small resistance. This is this rank's share of the power that it
  /// costs, to first order.
  double contact_power(const Vector& potential) const;

  /// For each cell, estimates of the power of the error: in a potential without the bodies, and in
  /// the disturbance that the bodies add to it.
  Vector empty_errors(const Vector& empty) const;
  Vector disturbance_errors(const Vector& empty, const Vector& disturbance) const;

 private:
  /// A cell's shapes are followed by one cubic bubble for each axis, which only probe for errors.
  static constexpr int node_count = power(3, dim);
  static constexpr int shape_count = node_count + dim;

  struct CutMatrices {
    std::size_t cell;
    /// A block of rows and columns for each layer.
    Eigen::MatrixXd matrix;
    Eigen::MatrixXd contact;
  };

  void add_cut_cell(std::size_t cell, const CutCell<dim>& cut);
  double conductivity_in(int region, double factor) const;
  /// With zeros for the bubbles.
  Vector gathered(const Vector& potential, std::size_t cell) const;

  const Space<dim>& space_;
  const Circuit<dim>& circuit_;
  const Inclusions<dim>& inclusions_;
  double unit_length_;
  CellOperator<dim, double, 1> empty_;
  std::vector<CellOperator<dim, double, 1>> whole_cells_;
  std::vector<CutMatrices> cut_cells_;
  std::vector<int> regions_;
  Vector factors_;
  Vector smeared_;
  double greatest_conductivity_ = 1;
};

}  // namespace erythra
