#include "erythra/body/spring_network.h"

#include "erythra/surface/integrals.h"

namespace erythra {

/// The shear modulus of a triangular network is √3/4 of a spring's stiffness at rest.
SpringNetwork::SpringNetwork(double shear_modulus, double limit) : limit_(limit) {
  const double slack = 1 - 1 / (limit * limit);
  constant_ = 4 / std::sqrt(3.0) * shear_modulus / (2 * (1 - slack) / (slack * slack) + 3 / slack);
}

std::vector<SpringNetwork::Spring> SpringNetwork::springs(const BodyState<3>& state) const {
  // Beyond this share of its limit a spring goes on linearly, so that a trial step may overshoot.
  constexpr double knee = 0.99;
  const SparseMatrix& neighbours = state.surface.basis->roughness();
  std::vector<Spring> all;
  for (Eigen::Index to = 0; to < neighbours.cols(); ++to)
    for (SparseMatrix::InnerIterator entry(neighbours, to); entry && entry.row() < to; ++entry) {
      const Point<3> edge =
          state.surface.controls.col(to) - state.surface.controls.col(entry.row());
      const double rest = (state.reference.col(to) - state.reference.col(entry.row())).norm();
      const double locked = limit_ * rest;
      const double length = std::min(edge.norm(), knee * locked);
      const double beyond = edge.norm() - length;
      const double slack = 1 - std::pow(length / locked, 2);
      const double repulsion = std::pow(rest, 3) / (1 - 1 / (limit_ * limit_)) / length;
      const double energy = constant_ * (repulsion - locked * locked / 2 * std::log(slack));
      const double force = constant_ * (length / slack - repulsion / length);
      const double stiffness =
          constant_ * ((2 - slack) / (slack * slack) + 2 * repulsion / (length * length));
      all.push_back({entry.row(), to, edge, energy + beyond * (force + stiffness * beyond / 2),
                     force + stiffness * beyond, stiffness});
    }
  return all;
}

double SpringNetwork::energy(const BodyState<3>& state) const {
  double sum = 0;
  for (const Spring& spring : springs(state))
    sum += spring.energy;
  return sum;
}

void SpringNetwork::add_to(Mechanics& mechanics, const BodyState<3>& state,
                           bool with_tangent) const {
  for (const Spring& spring : springs(state)) {
    const Point<3> along = spring.edge.normalized();
    mechanics.gradient.segment<3>(3 * spring.to) += spring.force * along;
    mechanics.gradient.segment<3>(3 * spring.from) -= spring.force * along;
    const double across = spring.force / spring.edge.norm();
    const Tensor<3> block =
        across * Tensor<3>::Identity() + (spring.stiffness - across) * along * along.transpose();
    // Neighbours share a patch, so the matrix has these entries already.
    for (int entry = 0; with_tangent && entry < 9; ++entry)
      for (const Eigen::Index row : {spring.from, spring.to})
        for (const Eigen::Index column : {spring.from, spring.to})
          mechanics.stiffness.coeffRef(3 * row + entry % 3, 3 * column + entry / 3) +=
              (row == column ? 1 : -1) * block.data()[entry];
  }
}

Vector SpringNetwork::tension(const BodyState<3>& state) const {
  const auto points = surface_points(state.surface);
  const Vector areas = tested(*state.surface.basis, points,
                              Eigen::RowVectorXd::Ones(static_cast<Eigen::Index>(points.size())))
                           .transpose();
  Vector virial = Vector::Zero(areas.size());
  for (const Spring& spring : springs(state))
    for (const Eigen::Index end : {spring.from, spring.to})
      virial[end] += spring.force * spring.edge.norm() / 2;
  return virial.cwiseQuotient(2 * areas);
}

}  // namespace erythra
