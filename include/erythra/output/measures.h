#pragma once

#include "erythra/output/view.h"

#include <string>
#include <utility>
#include <vector>

namespace erythra {

/// Named values in the order of their columns: SI units, and degrees for angles.
class Measures {
 public:
  void add(const std::string& name, double value) { values_.emplace_back(name, value); }
  /// Three values, whose names end in x, y and z.
  void add_vector(const std::string& prefix, const Eigen::Vector3d& vector);
  double operator[](const std::string& name) const;

  std::vector<Record> records() const;
  static Measures from(const std::vector<Record>& records);

  auto begin() const { return values_.begin(); }
  auto end() const { return values_.end(); }

 private:
  std::vector<std::pair<std::string, double>> values_;
};

/// The columns of bodies.csv after time and name, for each body. Collective if the bodies are
/// spread over the ranks.
template <int dim>
std::vector<Measures> measure_bodies(const View<dim>& view);

/// The rows of markers.csv: the names of a body and its marker, and their columns. Collective, like
/// that.
template <int dim>
std::vector<std::pair<std::vector<std::string>, Measures>> measure_markers(const View<dim>& view);

/// The column `length`.
template <int dim>
double length_of(const Surface<dim>& surface);

using NamedMeasures = std::vector<std::pair<std::string, Measures>>;

}  // namespace erythra
