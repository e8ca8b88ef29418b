#include "erythra/body/contact.h"
#include "erythra/body/membrane.h"
#include "support/cases.h"

namespace erythra::test {
namespace {

/// A bumpy shape with uneven tension, and a direction in which to move it.
template <int dim>
struct Trial {
  explicit Trial(const Assignments& assignments, double pressure = 0)
      : setup(written(assignments)), body(*setup.bodies[0]), state(setup.initial_states[0]) {
    std::srand(1);
    const SparseMatrix map = body.kinematics(state).map;
    state.coordinates += 0.01 * (map * Vector::Random(map.cols()));
    state.multipliers.setRandom();
    // On a subdivision surface the pressure's force is the volume's derivative only up to
    // quadrature.
    if (dim == 3)
      state.multipliers.template tail<1>() *= pressure;
    direction = map * Vector::Random(map.cols());
    body.place(state);
  }

  BodyState<dim> moved(double distance) const {
    BodyState<dim> result = state;
    result.coordinates += distance * direction;
    body.place(result);
    return result;
  }

  template <class Function>
  auto slope(const Function& function) const {
    constexpr double step = 1e-6;
    const auto ahead = function(moved(step));
    return decltype(ahead)((ahead - function(moved(-step))) / (2 * step));
  }

  Case<dim> setup;
  const Body<dim>& body;
  BodyState<dim> state;
  Vector direction;
};

template <int dim>
void expect_consistent_derivatives(const Assignments& assignments, double pressure = 0) {
  const Trial<dim> trial(assignments, pressure);
  const double tolerance = pressure == 0 ? 1e-6 : 1e-3;
  const auto& membrane = dynamic_cast<const Membrane<dim>&>(trial.body);
  const Mechanics mechanics = membrane.mechanics(trial.state, true);
  const auto expect_close = [&](const Vector& found, const Vector& expected) {
    EXPECT_LT((found - expected).norm(), tolerance * expected.norm());
  };
  expect_close(mechanics.stiffness * trial.direction, trial.slope([&](const auto& state) {
    return membrane.mechanics(state, false).gradient;
  }));
  const Eigen::Index exact_rows = mechanics.constraints.size() - (dim == 3 && pressure == 0);
  if (exact_rows > 0)
    expect_close(
        (mechanics.jacobian * trial.direction).head(exact_rows),
        trial.slope([&](const auto& state) { return membrane.mechanics(state, false).constraints; })
            .head(exact_rows));
  EXPECT_THAT(mechanics.gradient.dot(trial.direction),
              is_within(tolerance, trial.slope([&](const auto& state) {
                return membrane.energy(state) +
                       state.multipliers.dot(membrane.mechanics(state, false).constraints);
              })));

  if (trial.state.surface.basis->is_revolved())
    return;
  const Points<dim> forces = as_points<dim>(mechanics.gradient);
  const Tensor<dim> moment = forces * trial.state.surface.controls.transpose();
  const double imbalance = (pressure == 0 ? 1e-12 : 1e-4) * forces.norm();
  EXPECT_LT(forces.rowwise().sum().norm(), imbalance);
  EXPECT_LT((moment - moment.transpose()).norm(), imbalance);
}

const Assignments curve{"Geometry/Size = 8, 8", "Body a/Radius = 1", "Body a/Reduced volume = 0.8"};

const Assignments drop{"Body a/Model = drop", "Body a/Surface tension = 1.3"};
const std::vector<Assignments> laws{
    drop,
    {"Body a/Model = vesicle", "Body a/Bending modulus = 0.7",
     "Body a/Spontaneous curvature = 0.6"},
    {"Body a/Model = capsule", "Body a/Shear modulus = 2", "Body a/Prestress = 0.1",
     "Body a/Area modulus = 9", "Flow/Model = extension", "Flow/Extension rate = 100"},
    {"Body a/Model = capsule", "Body a/Shear modulus = 2", "Body a/Law = Skalak",
     "Body a/Bending modulus = 0.1"}};

TEST(MembraneForces, FollowFromTheEnergyIn2D) {
  for (const Assignments& law : laws)
    expect_consistent_derivatives<2>(curve + law);
}

TEST(MembraneForces, FollowFromTheEnergyAroundAnAxis) {
  const Assignments meridian{"Dimension = axisymmetric", "Geometry/Model = tube",
                             "Geometry/Radius = 4",      "Geometry/Length = 8",
                             "Body a/Radius = 1",        "Body a/Reduced volume = 0.8"};
  for (const Assignments& law : laws)
    expect_consistent_derivatives<2>(meridian + law);
}

TEST(MembraneForces, FollowFromTheEnergyOnPolygonsAndFlatTriangles) {
  const Assignments flat = curve + Assignments{"Body a/Basis = Lagrange"};
  for (const Assignments& law : laws)
    expect_consistent_derivatives<2>(flat + law);
  expect_consistent_derivatives<2>(
      curve + Assignments{"Body a/Model = spring ring", "Body a/Length constant = 3",
                          "Body a/Bending constant = 2", "Body a/Area constant = 50"});
  for (const Assignments& law : {laws[0], laws[2]})
    expect_consistent_derivatives<3>(
        flat + law +
        Assignments{"Dimension = 3", "Geometry/Size = 8, 8, 8", "Mesh/Cell size at bodies = 0.3"});
}

TEST(MembraneForces, FollowFromTheEnergyIn3D) {
  const Assignments surface =
      curve + Assignments{"Dimension = 3", "Geometry/Size = 8, 8, 8", "Body a/Shape = oblate",
                          "Mesh/Cell size at bodies = 0.3"};
  for (const Assignments& law : laws)
    expect_consistent_derivatives<3>(surface + law);
  const Assignments cell =
      surface + Assignments{"Body a/Model = red cell", "Body a/Shear modulus = 1",
                            "Body a/Bending modulus = 0.01", "Body a/Stress-free shape = spheroid",
                            "Body a/Viscosity ratio = 1"};
  expect_consistent_derivatives<3>(cell);
  expect_consistent_derivatives<3>(cell + Assignments{"Body a/Area modulus = 50"});
  expect_consistent_derivatives<3>(cell + Assignments{"Body a/Law = springs"});
  expect_consistent_derivatives<3>(surface + drop, 5);
}

TEST(MembraneForces, TheContactTangentIsTheDerivativeOfItsForce) {
  const Trial<2> trial(curve + Assignments{"Body a/Model = drop", "Body a/Surface tension = 1",
                                           "Body a/Center = 0, 3.3"});
  const Vector& positions = trial.state.coordinates;
  const Contact contact(SurfaceSet<2>({trial.state.surface}, {0, 0}), positions,
                        *trial.setup.domain, {0.07, 1});
  const Vector expected =
      trial.slope([&](const auto& state) { return contact.gradient(state.coordinates); });
  ASSERT_GT(expected.norm(), 0);
  EXPECT_LT((contact.stiffness(positions) * trial.direction - expected).norm(),
            1e-6 * expected.norm());
}

}  // namespace
}  // namespace erythra::test
