#include "erythra/electric/conduction.h"

#include <algorithm>
#include <cmath>

#include "erythra/mesh/error_estimate.h"

namespace erythra {

namespace {

constexpr Element element = Element::quadratic;

/// An insulator keeps this much conductivity, which gives its inside a potential.
constexpr double least_conductivity = 1e-5;

/// The layers' contact has the resistance of a film of this share of a cell. Its effect is taken
/// out to first order, and a thinner one would only slow the solver.
constexpr double contact_thickness = 1.0 / 16;

template <int dim>
using Gradients = Eigen::Matrix<double, dim, power(3, dim) + dim>;

/// The values of the bubbles, and then their gradients. Each is zero on the whole border of the
/// cell.
template <int dim>
Eigen::Matrix<double, 1 + dim, dim> bubbles(const Point<dim>& at) {
  const Eigen::Array<double, dim, 1> centred = 2 * at.array() - 1;
  Eigen::Matrix<double, 1 + dim, dim> result;
  for (int bubble = 0; bubble < dim; ++bubble)
    for (int row = 0; row <= dim; ++row) {
      result(row, bubble) = 1;
      for (int axis = 0; axis < dim; ++axis) {
        const double x = centred[axis];
        if (axis == row - 1)
          result(row, bubble) *= axis == bubble ? 2 - 6 * x * x : -4 * x;
        else
          result(row, bubble) *= (axis == bubble ? x : 1) * (1 - x * x);
      }
    }
  return result;
}

template <int dim>
Gradients<dim> gradients_at(const Point<dim>& at) {
  Gradients<dim> all;
  all << shape_gradients(element, at), bubbles(at).template bottomRows<dim>();
  return all;
}

/// What quadratic elements miss first is a cubic along one axis. This is its power, over that of
/// the share of it that a bubble finds.
template <int dim>
double bubble_factor() {
  const CellRule<dim>& rule = CellRule<dim>::of(element);
  Tensor<2> products = Tensor<2>::Zero();
  for (int point = 0; point < rule.size(); ++point) {
    Eigen::Matrix<double, dim, 2> gradients;
    gradients << bubbles(rule.points[point]).col(0).template tail<dim>(),
        (2 - 6 * std::pow(2 * rule.points[point][0] - 1, 2)) * Point<dim>::UnitX();
    products += rule.weights[point] * gradients.transpose() * gradients;
  }
  return products.diagonal().prod() / (products(0, 1) * products(0, 1));
}

}  // namespace

template <int dim>
Conduction<dim>::Conduction(const Space<dim>& space, const Circuit<dim>& circuit,
                            const Inclusions<dim>& inclusions, double unit_length)
    : space_(space),
      circuit_(circuit),
      inclusions_(inclusions),
      unit_length_(unit_length),
      empty_(space, nullptr, unit_length),
      factors_(Vector::Ones(space.cell_count() * node_count)),
      smeared_(factors_) {
  int deepest = 0;
  for (int surface = 0; surface < inclusions.surfaces.size(); ++surface) {
    deepest = std::max(deepest, inclusions.layer_of(surface));
    greatest_conductivity_ =
        std::max(greatest_conductivity_, inclusions.materials[surface].conductivity);
  }
  whole_cells_.assign(deepest + 1, empty_);

  const Mesh<dim>& mesh = space.mesh();
  Eigen::MatrixXd coefficients = Eigen::MatrixXd::Zero(factors_.size(), layer_count());
  mesh.communicator().all_or_fail([&] {
    for (std::size_t cell = 0; cell < space.cell_count(); ++cell) {
      const Eigen::Index first = cell * node_count;
      if (!circuit.is_uniform()) {
        const CellMap<dim> map(mesh, cell, element);
        for (int point = 0; point < node_count; ++point)
          factors_[first + point] = circuit.factor(map.position(point));
      }
      const CutCell<dim> cut(mesh, cell, inclusions.surfaces);
      regions_.push_back(cut.region);
      if (cut.is_cut())
        add_cut_cell(cell, cut);
      for (Eigen::Index point = first; !cut.is_cut() && point < first + node_count; ++point)
        coefficients(point, inclusions.layer_of(cut.region)) = smeared_[point] =
            conductivity_in(cut.region, factors_[point]);
    }
  });
  empty_.set_coefficients({factors_});
  for (int layer = 0; layer < layer_count(); ++layer)
    whole_cells_[layer].set_coefficients({coefficients.col(layer)});
}

template <int dim>
double Conduction<dim>::conductivity_in(int region, double factor) const {
  if (region < 0)
    return factor;
  const auto [conductivity, host] = inclusions_.materials[region];
  return conductivity > 0 ? conductivity
                          : least_conductivity * std::min(factor, conductivity_in(host, factor));
}

template <int dim>
void Conduction<dim>::add_cut_cell(std::size_t cell, const CutCell<dim>& cut) {
  static const Eigen::MatrixXd to_gauss_points = CellRule<dim>::of(element).values.inverse();
  const Tiling<dim>& tiling = space_.mesh().tiling();
  const CellMap<dim> map(space_.mesh(), cell, element);
  const bool needs_position = tiling.is_axisymmetric || !circuit_.is_uniform();
  const auto place_of = [&](const Point<dim>& at) {
    return needs_position ? map.position_at(at) : Point<dim>::Zero();
  };
  const Eigen::Index size = Eigen::Index{layer_count()} * shape_count;
  auto& [index, matrix, contact] =
      cut_cells_.emplace_back(CutMatrices{cell, Eigen::MatrixXd::Zero(size, size), {}});

  const auto count = static_cast<Eigen::Index>(cut.volume_points.size());
  std::vector<Eigen::Matrix<double, shape_count, Eigen::Dynamic>> slopes(
      layer_count(), {shape_count, dim * count});
  std::vector<Eigen::Index> filled(layer_count());
  Eigen::MatrixXd shapes(node_count, count);
  Eigen::MatrixX2d weights(count, 2);
  for (Eigen::Index point = 0; point < count; ++point) {
    const auto& [at, weight, region] = cut.volume_points[point];
    const Point<dim> position = place_of(at);
    const Tensor<dim> jacobian = map.jacobian_at(at) / unit_length_;
    const double conductivity = conductivity_in(region, circuit_.factor(position));
    const int layer = inclusions_.layer_of(region);
    slopes[layer].template middleCols<dim>(dim * filled[layer]++) =
        gradients_at(at).transpose().lazyProduct(
            Tensor<dim>(std::sqrt(conductivity * weight * jacobian.determinant() *
                                  tiling.girth(position / unit_length_)) *
                        jacobian.inverse()));
    shapes.col(point) = shape_values(element, at);
    weights.row(point) << weight * conductivity, weight;
  }
  for (int layer = 0; layer < layer_count(); ++layer) {
    const auto own = slopes[layer].leftCols(dim * filled[layer]);
    matrix.block(layer * shape_count, layer * shape_count, shape_count, shape_count).noalias() =
        own * own.transpose();
  }
  // Each Gauss point takes the mean that is weighted with the square of its own Lagrange
  // polynomial.
  const Eigen::MatrixX2d sums = (to_gauss_points * shapes).cwiseAbs2() * weights;
  smeared_.segment<node_count>(cell * node_count) = sums.col(0).cwiseQuotient(sums.col(1));

  if (layer_count() == 1)
    return;
  const double thickness = contact_thickness * space_.mesh().sketch(cell).size / unit_length_;
  Eigen::MatrixXd jumps = Eigen::MatrixXd::Zero(size, cut.surface_points.size());
  for (Eigen::Index point = 0; point < jumps.cols(); ++point) {
    const auto& [at, area, surface] = cut.surface_points[point];
    const auto [inner, host] = inclusions_.materials[surface];
    if (inner == 0)
      continue;
    const Point<dim> position = place_of(at);
    const Tensor<dim> jacobian = map.jacobian_at(at) / unit_length_;
    const double resistance =
        thickness * (1 / inner + 0.5 / conductivity_in(host, circuit_.factor(position)));
    Point<shape_count> values;
    values << shape_values(element, at), bubbles(at).row(0).transpose();
    values *= std::sqrt(jacobian.determinant() * (jacobian.inverse().transpose() * area).norm() *
                        tiling.girth(position / unit_length_) / resistance);
    jumps.col(point).segment<2 * shape_count>(inclusions_.layer_of(host) * shape_count) << values,
        -values;
  }
  contact = jumps * jumps.transpose();
  matrix += contact;
}

template <int dim>
Vector Conduction<dim>::gathered(const Vector& potential, std::size_t cell) const {
  Vector values = Vector::Zero(potential.size() / space_.local_count() * shape_count);
  for (Eigen::Index layer = 0; layer < values.size() / shape_count; ++layer)
    for (int node = 0; node < node_count; ++node)
      values[layer * shape_count + node] =
          potential[layer * space_.local_count() + space_.nodes_of(cell)[node]];
  return values;
}

template <int dim>
Vector Conduction<dim>::empty_product(const Vector& potential) const {
  Vector result = Vector::Zero(potential.size());
  empty_.add_product(potential.data(), result.data(), false);
  return result;
}

template <int dim>
Vector Conduction<dim>::product(const Vector& potential) const {
  const long size = space_.local_count();
  Vector result = Vector::Zero(potential.size());
  for (int layer = 0; layer < layer_count(); ++layer)
    whole_cells_[layer].add_product(potential.data() + layer * size, result.data() + layer * size,
                                    false);
  Vector currents;
  for (const CutMatrices& cut : cut_cells_) {
    currents.noalias() = cut.matrix * gathered(potential, cut.cell);
    for (int layer = 0; layer < layer_count(); ++layer)
      for (int node = 0; node < node_count; ++node)
        result[layer * size + space_.nodes_of(cut.cell)[node]] +=
            currents[layer * shape_count + node];
  }
  return result;
}

template <int dim>
Vector Conduction<dim>::diagonal() const {
  Vector result = Vector::Zero(layer_count() * space_.local_count());
  for (int layer = 0; layer < layer_count(); ++layer)
    whole_cells_[layer].add_diagonal(result.data() + layer * space_.local_count(), false);
  for (const CutMatrices& cut : cut_cells_)
    for (int layer = 0; layer < layer_count(); ++layer)
      for (int node = 0; node < node_count; ++node)
        result[layer * space_.local_count() + space_.nodes_of(cut.cell)[node]] +=
            cut.matrix.diagonal()[layer * shape_count + node];
  return result;
}

template <int dim>
double Conduction<dim>::outer_power(const Vector& potential) const {
  Vector currents = Vector::Zero(space_.local_count());
  whole_cells_[0].add_product(potential.data(), currents.data(), false);
  return currents.dot(potential.head(currents.size()));
}

template <int dim>
double Conduction<dim>::contact_power(const Vector& potential) const {
  double sum = 0;
  for (std::size_t index = 0; layer_count() > 1 && index < cut_cells_.size(); ++index) {
    const Vector values = gathered(potential, cut_cells_[index].cell);
    sum += values.dot(cut_cells_[index].contact * values);
  }
  return sum;
}

template <int dim>
Vector Conduction<dim>::empty_errors(const Vector& empty) const {
  Points<dim> vectors = Points<dim>::Zero(dim, empty.size());
  vectors.row(0) = empty;
  return estimate_error(space_, flattened(vectors), factors_).squares /
         std::pow(unit_length_, space_.mesh().tiling().volume_dimension() - 2);
}

/// A recovered gradient would be spoilt by the values beyond a surface. For elements of even degree
/// the residual inside the cells is enough (Babuška and Yu, Finite Elem. Anal. Des. 3, 1987).
template <int dim>
Vector Conduction<dim>::disturbance_errors(const Vector& empty, const Vector& disturbance) const {
  const CellRule<dim>& rule = CellRule<dim>::of(element);
  const Tiling<dim>& tiling = space_.mesh().tiling();
  std::vector<Gradients<dim>> gradients;
  gradients.reserve(rule.size());
  for (const Point<dim>& at : rule.points)
    gradients.push_back(gradients_at(at));

  Vector result = Vector::Zero(space_.cell_count());
  auto cut = cut_cells_.begin();
  for (std::size_t cell = 0; cell < space_.cell_count(); ++cell) {
    const Vector values = gathered(disturbance, cell);
    if (cut != cut_cells_.end() && cut->cell == cell) {
      const Vector residuals =
          cut->matrix * (values + gathered(empty, cell).replicate(layer_count(), 1));
      for (Eigen::Index row = 0; row < values.size(); ++row)
        if (row % shape_count >= node_count && cut->matrix(row, row) > 0)
          result[cell] += residuals[row] * residuals[row] / cut->matrix(row, row);
      ++cut;
      continue;
    }
    const CellMap<dim> map(space_.mesh(), cell, element);
    const Point<shape_count> own =
        values.segment<shape_count>(inclusions_.layer_of(regions_[cell]) * shape_count);
    Point<dim> powers = Point<dim>::Zero();
    Point<dim> residuals = Point<dim>::Zero();
    for (int point = 0; point < node_count; ++point) {
      const Tensor<dim> jacobian = map.jacobian(point) / unit_length_;
      const Tensor<dim> inverse = jacobian.inverse();
      const Tensor<dim> slopes = gradients[point].template rightCols<dim>().transpose() * inverse;
      const double weight =
          smeared_[cell * node_count + point] * rule.weights[point] * jacobian.determinant() *
          (tiling.is_axisymmetric ? tiling.girth(map.position(point) / unit_length_) : 1);
      powers += weight * slopes.rowwise().squaredNorm();
      residuals += weight * slopes * (inverse.transpose() * gradients[point].lazyProduct(own));
    }
    result[cell] = residuals.cwiseAbs2().cwiseQuotient(powers).sum();
  }
  return bubble_factor<dim>() * result;
}

template class Conduction<2>;
template class Conduction<3>;

}  // namespace erythra
