#include "erythra/body/membrane_forces.h"

#include "erythra/body/membrane_viscosity.h"
#include "erythra/surface/integrals.h"
#include "erythra/surface/patch_assembler.h"

namespace erythra {

namespace {

/// The strain that the typical tension causes in a constraint.
constexpr double typical_strain = 1e-11;

/// A tension that alternates from point to point exerts almost no tangential force, so a strict
/// constraint of that pattern could be met only by wrinkling. It is made elastic instead. A smooth
/// tension feels this to fourth order, and the total area not at all.
template <int dim>
SparseMatrix compliance(const SurfaceBasis<dim>& basis, const Vector& areas,
                        const MembraneConstraints& constraints) {
  constexpr double rough_strain = 0.01;
  std::vector<SparseMatrix> blocks;
  if (constraints.area_compliance) {
    const double strain =
        typical_strain + constraints.multiplier_compliance() * constraints.typical_tension;
    const SparseMatrix by_area(areas.asDiagonal());
    blocks.emplace_back(rough_strain * basis.roughness().transpose() * by_area * basis.roughness() +
                        strain * by_area);
  }
  blocks.push_back(
      sparse_matrix(1, 1,
                    {{0, 0,
                      typical_strain * constraints.volume * constraints.volume / areas.sum() +
                          constraints.volume_compliance * constraints.typical_tension}}));
  return block_diagonal(blocks) / constraints.typical_tension;
}

/// Derivatives of the energy at one point, by the entries of the position's jet.
template <int dim>
struct JetDerivatives {
  static constexpr int pairs = pair_count<dim>;
  static constexpr int size = dim * jet_size<dim>;

  JetDerivatives(const SurfacePoint<dim>& surface_point,
                 const typename MembraneLaw<dim>::Derivatives& law_derivatives)
      : point(surface_point), law(law_derivatives), dual(point.dual_tangents()) {
    forms.setZero();
    for (int pair = 0; pair < pairs; ++pair) {
      // δa_αβ = δx_α · x_β + x_α · δx_β
      const auto [alpha, beta] = directions_of(pair);
      forms.template block<dim, 1>(dim * (1 + alpha), pair) += point.jet.col(1 + beta);
      forms.template block<dim, 1>(dim * (1 + beta), pair) += point.jet.col(1 + alpha);
      // δb_αβ = -n · (δx_αβ - Γ^γ_αβ δx_γ)
      forms.template block<dim, 1>(dim * (dim + pair), pairs + pair) = -point.normal;
      for (int gamma = 0; gamma < dim - 1; ++gamma)
        forms.template block<dim, 1>(dim * (1 + gamma), pairs + pair) =
            dual.col(gamma).dot(point.jet.col(dim + pair)) * point.normal;
    }
  }

  /// `pressure` is scaled like the law: per reference area.
  Eigen::Matrix<double, dim, jet_size<dim>> first(double pressure) const {
    Eigen::Matrix<double, size, 1> result = forms * law.first;
    result.template head<dim>() = pressure * point.normal;
    return result.reshaped(Eigen::fix<dim>, Eigen::fix<jet_size<dim>>);
  }

  Eigen::Matrix<double, size, size> second(double pressure) const {
    Eigen::Matrix<double, size, size> result =
        forms.lazyProduct(law.second).eval().lazyProduct(forms.transpose());
    const auto add_with_transpose = [&](int row, int column, const Tensor<dim>& block) {
      result.template block<dim, dim>(dim * row, dim * column) += block;
      result.template block<dim, dim>(dim * column, dim * row) += block.transpose();
    };
    const Point<dim>& normal = point.normal;
    // The second derivatives of the position, weighted by the bending moments.
    const Point<dim> bent =
        point.jet.template rightCols<pairs>() * law.first.template tail<pairs>();
    for (int pair = 0; pair < pairs; ++pair)
      add_with_transpose(1 + directions_of(pair)[0], 1 + directions_of(pair)[1],
                         law.first[pair] * Tensor<dim>::Identity());
    for (int gamma = 0; gamma < dim - 1; ++gamma) {
      // δn = -turnᵀ δx_γ
      const Tensor<dim> turn = normal * dual.col(gamma).transpose();
      add_with_transpose(0, 1 + gamma, pressure / 2 * (turn - turn.transpose()));
      for (int pair = 0; pair < pairs; ++pair)
        add_with_transpose(1 + gamma, dim + pair, law.first[pairs + pair] * turn);
      for (int mu = 0; mu < dim - 1; ++mu)
        add_with_transpose(
            1 + gamma, 1 + mu,
            dual.col(gamma).dot(dual.col(mu)) * bent.dot(normal) / 2 * normal * normal.transpose() -
                bent.dot(dual.col(mu)) * turn);
    }
    return result;
  }

  const SurfacePoint<dim>& point;
  const typename MembraneLaw<dim>::Derivatives& law;
  Eigen::Matrix<double, dim, dim - 1> dual;
  /// A column per fundamental form.
  Eigen::Matrix<double, size, 2 * pairs> forms;
};

/// What one point adds to the weak form, per reference area, by the entries of the position's jet.
template <int dim>
struct PointTerms {
  static constexpr int size = dim * jet_size<dim>;

  Eigen::Matrix<double, dim, jet_size<dim>> first;
  /// These two are only for the tangent. The second is the derivative of the area, over the area.
  Eigen::Matrix<double, size, size> second;
  Eigen::Matrix<double, dim, jet_size<dim>> dilation;
};

template <int dim>
PointTerms<dim> terms_at(const SurfacePoint<dim>& point, const SurfacePoint<dim>& reference,
                         const MembraneLaw<dim>& law,
                         const typename MembraneLaw<dim>::AreaConstraint& constraint,
                         const ViscousStep::Term* viscous, double pressure, bool with_tangent) {
  PointTerms<dim> terms;
  if constexpr (dim == 2)
    if (point.is_revolved) {
      const Lift lift(reference);
      const Eigen::Matrix<double, 18, 6> matrix = lift.matrix();
      const PointTerms<3> lifted =
          terms_at<3>(lift(point), lift(reference), law.on_surface(),
                      {constraint.tension, constraint.stiffness, constraint.wrinkle_guard}, viscous,
                      pressure, with_tangent);
      terms.first.reshaped() = matrix.transpose() * Point<18>(lifted.first.data());
      if (with_tangent) {
        terms.second = matrix.transpose() * lifted.second * matrix;
        terms.dilation.reshaped() = matrix.transpose() * Point<18>(lifted.dilation.data());
      }
      return terms;
    }

  const Forms<dim> forms = fundamental_forms(point);
  auto by_forms = law.evaluate(forms, fundamental_forms(reference), constraint, with_tangent);
  if (viscous != nullptr) {
    constexpr int pairs = pair_count<dim>;
    const auto modulus = viscous->modulus.topLeftCorner<pairs, pairs>();
    by_forms.first.template head<pairs>() +=
        modulus * (Point<pairs>(forms.data()) - viscous->base.head<pairs>());
    if (with_tangent)
      by_forms.second.template topLeftCorner<pairs, pairs>() += modulus;
  }
  const JetDerivatives<dim> by_jet(point, by_forms);
  const double scaled_pressure = -pressure * point.area() / reference.area();
  terms.first = by_jet.first(scaled_pressure);
  if (with_tangent) {
    terms.second = by_jet.second(scaled_pressure);
    // δJ = J a^γ · δx_γ
    terms.dilation.setZero();
    terms.dilation.template middleCols<dim - 1>(1) = by_jet.dual;
  }
  return terms;
}

/// Sums the tangent over a patch's points with one matrix product.
template <int dim>
class TangentAssembler {
 public:
  TangentAssembler(const SurfaceBasis<dim>& basis, bool with_areas)
      : basis_(basis), with_areas_(with_areas), stiffness_(basis), areas_(basis) {}

  void start_patch(std::size_t patch) {
    patch_ = patch;
    jets_ = basis_.patches()[patch].rule->jets;
    weighted_.resize((block_count + (with_areas_ ? dim : 0)) * jets_.rows(), jets_.cols());
  }

  void add_point(Eigen::Index index, const PointTerms<dim>& terms, double area,
                 double reference_area) {
    // Nearly every patch is regular, and a size that is known at compile time is much faster.
    constexpr int regular = dim == 2 ? 4 : 12;
    if (jets_.rows() == regular)
      add_sized<regular>(index, terms, area, reference_area);
    else
      add_sized<Eigen::Dynamic>(index, terms, area, reference_area);
  }

  void finish_patch() {
    const Eigen::Index count = jets_.rows();
    product_.noalias() = weighted_ * jets_.transpose();
    stiffness_.add(patch_, [&](int a, int b, int i, int j) {
      return i <= j ? product_(block_of(i, j) * count + a, b)
                    : product_(block_of(j, i) * count + b, a);
    });
    if (with_areas_)
      areas_.add(patch_, [&](int a, int b, int, int j) {
        return product_((block_count + j) * count + a, b);
      });
  }

  SparseMatrix stiffness() const { return stiffness_.matrix(); }
  /// The derivative of each shape's share of the area.
  SparseMatrix area_jacobian() const { return areas_.matrix(); }

 private:
  /// The stiffness is symmetric, so only the pairs of components with i ≤ j are summed.
  static constexpr int block_count = dim * (dim + 1) / 2;
  static constexpr int block_of(int i, int j) { return j * (j + 1) / 2 + i; }

  template <int shapes>
  void add_sized(Eigen::Index index, const PointTerms<dim>& terms, double area,
                 double reference_area) {
    constexpr int size = jet_size<dim>;
    const Eigen::Index count = jets_.rows();
    const auto jets = jets_.template block<shapes, size>(0, index * size, count, size);
    const Eigen::Matrix<double, dim * size, dim* size> second = reference_area * terms.second;
    const PatchRule& rule = *basis_.patches()[patch_].rule;
    Eigen::Matrix<double, shapes, 1> tests = area * jets.col(0);
    if (rule.tension_owner)
      tests = area * decltype(tests)::Unit(count, *rule.tension_owner);
    const auto column = [&](int block, int entry) {
      return weighted_.template block<shapes, 1>(block * count, index * size + entry, count, 1);
    };
    for (int j = 0; j < dim; ++j) {
      for (int i = 0; i <= j; ++i)
        for (int entry = 0; entry < size; ++entry)
          column(block_of(i, j), entry) = jets.lazyProduct(
              Point<size>(second(Eigen::seqN(i, Eigen::fix<size>, dim), dim * entry + j)));
      for (int entry = 0; with_areas_ && entry < size; ++entry)
        column(block_count + j, entry) = terms.dilation(j, entry) * tests;
    }
  }

  const SurfaceBasis<dim>& basis_;
  bool with_areas_;
  PatchAssembler<dim, dim, dim> stiffness_;
  PatchAssembler<dim, 1, dim> areas_;
  std::size_t patch_ = 0;
  Eigen::MatrixXd jets_;
  /// A block of rows for each pair of components of the stiffness, then for each of the area.
  Eigen::MatrixXd weighted_;
  Eigen::MatrixXd product_;
};

}  // namespace

template <int dim>
Mechanics membrane_mechanics(const BodyState<dim>& state, const MembraneLaw<dim>& law,
                             const MembraneConstraints& constraints, bool with_tangent) {
  constexpr int size = jet_size<dim>;
  const SurfaceBasis<dim>& basis = *state.surface.basis;
  const auto points = surface_points(state.surface);
  const auto reference = surface_points<dim>({state.surface.basis, state.reference});
  const Eigen::Index tension_count = state.multipliers.size() - 1;
  const double pressure = state.multipliers[tension_count];

  // For each shape: the gradients of the energy and of the volume, the excess area, and the area.
  using Sums = Eigen::Matrix<double, 2 * dim + 2, 1>;
  Points<2 * dim + 2> sums = Points<2 * dim + 2>::Zero(2 * dim + 2, basis.size());
  std::optional<TangentAssembler<dim>> tangent;
  if (with_tangent)
    tangent.emplace(basis, tension_count > 0);

  for (std::size_t patch = 0, index = 0; patch < basis.patches().size(); ++patch) {
    const auto& [controls, rule] = basis.patches()[patch];

    if (tangent)
      tangent->start_patch(patch);
    for (std::size_t local = 0; local < rule->weights.size(); ++local, ++index) {
      const SurfacePoint<dim>& point = points[index];
      const double reference_area = reference[index].area();
      const auto jets = rule->jets.template middleCols<size>(local * size);
      typename MembraneLaw<dim>::AreaConstraint area_constraint{0, constraints.area_stiffness(),
                                                                state.wrinkle_guard};
      for (std::size_t shape = 0; tension_count > 0 && shape < controls.size(); ++shape)
        area_constraint.tension +=
            rule->template tension_shape<dim>(shape, local) * state.multipliers[controls[shape]];
      const PointTerms<dim> terms = terms_at(
          point, reference[index], law, area_constraint,
          state.viscous_step ? &state.viscous_step->terms[index] : nullptr, pressure, with_tangent);
      const Eigen::Matrix<double, dim, size> by_jet = reference_area * terms.first;
      for (std::size_t shape = 0; shape < controls.size(); ++shape) {
        const double test = rule->template tension_shape<dim>(shape, local);
        Sums own;
        own.template head<dim>() = by_jet * jets.row(shape).transpose();
        own.template segment<dim>(dim) = jets(shape, 0) * point.area() * point.normal;
        own.template tail<2>() = test * Point<2>(point.area() - reference_area, reference_area);
        sums.col(controls[shape]) += own;
      }
      if (tangent)
        tangent->add_point(local, terms, point.area(), reference_area);
    }

    if (tangent)
      tangent->finish_patch();
  }

  const Points<dim> gradient = sums.template topRows<dim>();
  const Points<dim> volume_gradient = sums.template middleRows<dim>(dim);
  const Vector area_excess = sums.row(2 * dim);
  const Vector areas = sums.row(2 * dim + 1);
  // The last constraint is the lack of volume, so that its multiplier is the pressure inside.
  Mechanics result{flattened(gradient),
                   Vector(tension_count + 1),
                   compliance(basis, areas, constraints),
                   {},
                   {}};
  result.constraints << area_excess.head(tension_count),
      constraints.volume - Moments<dim>(points).volume;

  if (tangent) {
    result.stiffness = tangent->stiffness();
    Triplets entries;
    if (tension_count > 0)
      append_block(tangent->area_jacobian(), 0, 0, entries);
    for (Eigen::Index entry = 0; entry < volume_gradient.size(); ++entry)
      entries.emplace_back(tension_count, entry, -volume_gradient.data()[entry]);
    result.jacobian = sparse_matrix(tension_count + 1, gradient.size(), entries);
  }
  return result;
}

template Mechanics membrane_mechanics(const BodyState<2>&, const MembraneLaw<2>&,
                                      const MembraneConstraints&, bool);
template Mechanics membrane_mechanics(const BodyState<3>&, const MembraneLaw<3>&,
                                      const MembraneConstraints&, bool);

}  // namespace erythra
