#pragma once

#include "erythra/output/convergence.h"
#include "erythra/output/flow_measures.h"
#include "erythra/output/measures.h"
#include "erythra/simulation/simulation.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <filesystem>

namespace erythra::test {

using Assignments = std::vector<std::string>;

inline const std::filesystem::path source_directory = ERYTHRA_SOURCE_DIRECTORY;

/// A file of prm/, named without its ending, with some values replaced.
Document shipped(const std::string& name, const Assignments& assignments = {});

/// A case given by assignments alone.
Document written(const Assignments& assignments);

Assignments operator+(Assignments first, const Assignments& second);

/// What a run would write to its tables.
struct Results {
  struct Row {
    double time;
    Measures flow;
    std::vector<Measures> bodies;
    /// Those of the boundaries and the probes, and "electric" if the field was solved.
    std::map<std::string, Measures> named;
  };

  double last(const std::string& column, int body = 0) const {
    return rows.back().bodies[body][column];
  }
  double last_of(const std::string& name, const std::string& column) const {
    return rows.back().named.at(name)[column];
  }
  double last_flow(const std::string& column) const { return rows.back().flow[column]; }
  double last_field(const std::string& column) const { return last_of("electric", column); }
  double greatest(const std::string& column, int body = 0) const;
  std::vector<double> series(const std::string& column, int body = 0) const;
  double least(const std::string& column, int body = 0) const;
  /// The largest relative difference from the first value.
  double drift(const std::string& column, int body = 0) const;
  /// When the first body's long axis turns clockwise through the x axis.
  std::vector<double> level_times() const;
  long steps() const { return static_cast<long>(rows.size()) - 1; }

  std::vector<Row> rows;
};

/// Calls `inspect` after every step.
template <int dim = 2>
Results simulate(const Document& document,
                 const std::function<void(const View<dim>&)>& inspect = {});

template <int dim = 2>
Convergence studied(const Document& document);

/// The message with which a case is refused, or an empty one.
template <int dim = 2>
std::string refusal(const Document& document);

/// Matches a number within a fraction of the expected one.
inline auto is_within(double fraction, double expected) {
  return testing::DoubleNear(expected, fraction * std::abs(expected));
}

/// A new, empty directory that is removed afterwards.
class ScratchDirectory {
 public:
  ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory() { std::filesystem::remove_all(path); }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const;

  std::filesystem::path path;
};

std::string contents(const std::filesystem::path& file);

}  // namespace erythra::test
