#pragma once

#include "erythra/base/stopwatch.h"
#include "erythra/body/body.h"
#include "erythra/body/contact.h"
#include "erythra/body/saddle_solver.h"

namespace erythra {

/// An implicit step makes each body's coordinates base + weight × their rate. A weight of zero asks
/// for the velocities of the shapes as they are.
struct ImplicitStep {
  std::vector<Vector> base;
  double weight;
  /// The same base for each body's momentum. Empty without inertia.
  std::vector<Vector> momenta = {};
  /// An outside force on all the control points. It may be empty.
  Vector load = {};
  /// For each body, what is added to the rates of its constraints. It may be empty.
  std::vector<Vector> constraint_rates = {};
  /// Not so for a search whose steps are no physical time.
  bool has_friction = true;
};

/// The bodies' own equations for one step, with the fluid replaced by a linear drag R:
///
///     load = anchor load + R (velocity - anchor velocity)
///     Pᵀ (load + E' + c'ᵀ λ + contact) + inertia + friction = Pᵀ outside force,     c = 0
///
/// The load is the force on the fluid, tested with each shape, and P maps rates to velocities.
/// Each body's own equations are factorised, and conjugate gradients add the contact between them.
///
/// A rank deals with its share of the bodies. Its vectors, its drag and its states are theirs, and
/// every function that solves is collective.
template <int dim>
class BodySystem {
 public:
  /// The guess gives P, and the start for Newton's method. `time_scale` is typical of the motion.
  /// The bodies, the guess and the step are those of the whole share, though only the own matter.
  /// Without a share, this rank has all.
  BodySystem(std::vector<const Body<dim>*> bodies, BodyStates<dim> guess, ImplicitStep step,
             Contact contact, const SparseMatrix& drag, double time_scale,
             const std::optional<Share>& share = std::nullopt);

  /// Solves the equations until velocities change by less than `tolerance`. Throws StepFailure.
  void balance(const Vector& anchor_load, const Vector& anchor_velocity, double tolerance);

  const BodyStates<dim>& states() const { return states_; }
  const Vector& velocity() const { return velocity_; }
  const Vector& load() const { return load_; }
  /// Of the bodies' own mechanics, and of the factorisation.
  const Timings& timings() const { return timings_; }
  /// It may have been raised to keep the equations stable.
  const SparseMatrix& drag() const { return drag_; }

  /// To first order, the change of velocity that an extra force on the bodies causes.
  Vector response(const Vector& force) const;
  /// A quicker one, without the contact between bodies. It also gives the force that this leaves
  /// unbalanced.
  Vector response(const Vector& force, Vector& unbalanced) const;

 private:
  struct Block {
    int index;
    Eigen::Index start;
    Kinematics kinematics;
    /// The terms of inertia, friction and the outside force are `mass` × rates - `push`.
    SparseMatrix mass = {};
    Vector push = {};
    Mechanics mechanics = {};
    /// Since the mechanics were found.
    bool has_changed = true;
    SaddleSolver solver = {};
    /// The part of the contact's stiffness that the solver holds.
    SparseMatrix contact = {};
    /// How far the body has moved since its tangent was factorised, over the spacing of points.
    double staleness = std::numeric_limits<double>::infinity();
    double spacing = 0;
    double last_change = 0;
  };

  /// Of each body's rates and multipliers, and of the velocity.
  struct Change {
    std::vector<Vector> unknowns;
    Vector velocity;
  };

  BodyState<dim>& state_of(const Block& block) { return states_[block.index - share_.first()]; }
  void move(Block& block, const Vector& change);
  /// Returns whether the body's equations have a minimum.
  bool renew(Block& block);
  bool factorise(Block& block);
  /// Without the contact that the solvers lack. `rest` may add to each body's right side.
  Change solve_apart(const Vector& force,
                     const std::function<void(const Block&, Vector&)>& rest = {}) const;
  Vector missing_contact(const Vector& velocity) const;
  void add_missing_contact(Change& change, double reduction, int most_iterations) const;
  /// Throws StepFailure.
  Change newton_step(const Vector& anchor_load, const Vector& anchor_velocity);

  std::vector<const Body<dim>*> bodies_;
  Share share_;
  BodyStates<dim> states_;
  ImplicitStep step_;
  Contact contact_;
  SparseMatrix drag_;
  double time_scale_;
  std::vector<Block> blocks_;
  /// Whether any rank's bodies have touched anything in this step.
  bool has_contact_ = false;
  /// A whole vector.
  Vector positions_;
  Vector velocity_;
  Vector load_;
  Timings timings_;
};

}  // namespace erythra
