#include "erythra/simulation/memory.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "erythra/base/heap.h"
#include "erythra/geometry/cell_sizes.h"

namespace erythra {

namespace {

/// The least limit of this process's control group and of those above it, as a job on a cluster
/// has.
double group_limit() {
  double least = std::numeric_limits<double>::infinity();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_unified = line.rfind("0::", 0) == 0;
    if (!is_unified && line.find(":memory:") == std::string::npos)
      continue;
    for (std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);;
         group = group.parent_path()) {
      if (double limit = 0;
          std::ifstream(is_unified ? "/sys/fs/cgroup" + group.string() + "/memory.max"
                                   : "/sys/fs/cgroup/memory" + group.string() +
                                         "/memory.limit_in_bytes") >>
          limit)
        least = std::min(least, limit);
      if (!group.has_relative_path())
        break;
    }
  }
  return least;
}

double available_bytes(const Communicator& communicator) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int neighbours = Communicator(machine).size();
  MPI_Comm_free(&machine);
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  return communicator.sum(std::min(std::min(physical, group_limit()) / neighbours,
                                   static_cast<double>(limit.rlim_cur)));
}

/// The coarse cells, halved until they are small enough, and a band of fine ones at each surface.
template <int dim>
double estimated_cells(const Tiling<dim>& tiling, const CellSizes& sizes,
                       const Bodies<dim>& bodies) {
  double cells = 0;
  for (std::uint32_t tree = 0; tree < tiling.cells.size(); ++tree)
    cells += std::exp2(dim * std::max<double>(sizes.halvings,
                                              std::ceil(std::log2(tiling.size(tree) /
                                                                  (sizes.anywhere * size_slack)))));
  // In cells across.
  constexpr double band = dim == 2 ? 8 : 5;
  double surfaces = 0;
  for (const auto& body : bodies)
    surfaces += (tiling.is_axisymmetric ? pi * body->shape().radius() : body->shape().area()) /
                std::pow(sizes.at_surfaces, dim - 1);
  // Around a small body, each coarser level adds a ring of so many cells, until the rings meet.
  constexpr double ring = dim == 2 ? 40 : 400;
  const auto count = static_cast<double>(bodies.size());
  const double coarsest = std::min(
      sizes.anywhere, std::pow(tiling.bounds.volume() / std::max(count, 1.0), 1.0 / dim) / 3);
  const double rings = count * ring * std::max(0.0, std::log2(coarsest / sizes.at_surfaces));
  return std::max(cells, std::min(cells + band * surfaces + rings,
                                  tiling.bounds.volume() / std::pow(sizes.at_surfaces, dim)));
}

template <int dim>
double unknowns_per_cell(const Case<dim>& setup) {
  return !is_on_simplex(setup.velocity_element) ? (dim == 2 ? 11 : 28) : 4.5;
}

/// doc/performance.md compares this with measured peaks.
template <int dim>
double estimated_bytes(const Case<dim>& setup, double cells, int ranks) {
  constexpr double libraries = 160e6;
  const bool is_assembled = setup.method == SolverMethod::trilinos;

  const double per_unknown = !is_assembled ? 600 : dim == 2 ? 2000 : 5600;
  double shared = setup.has_flow() ? cells * unknowns_per_cell(setup) * per_unknown : 0;
  if (const auto& electric = setup.electric)
    shared += estimated_cells(*electric->settings.tiling, electric->settings.sizes, setup.bodies) *
              power(2, dim) * per_unknown;
  // The ranks share the surfaces' matrices, whose band widens with their size in 3D.
  const double controls = static_cast<double>(setup.control_count);
  const double each = controls / std::max<double>(1, setup.bodies.size());
  shared += controls * (dim == 2 ? 6e3 : 30e3 + 500 * std::sqrt(each));
  return shared + ranks * libraries + (setup.spreads_bodies() ? 1 : ranks) * controls * 4e3;
}

std::string amount(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", std::round(bytes / 1e7) * 10)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace

template <int dim>
MeshSize estimated_size(const Case<dim>& setup) {
  const double cells =
      estimated_cells(*setup.tiling, setup.mesh.sizes, setup.bodies) *
      (is_on_simplex(setup.velocity_element) && !setup.tiling->is_unstructured ? (dim == 2 ? 4 : 24)
                                                                               : 1);
  return {cells, cells * unknowns_per_cell(setup), true};
}

template <int dim>
void require_memory(const Case<dim>& setup, const Communicator& communicator) {
  const double cells = estimated_size(setup).cells;
  const double needed = estimated_bytes(setup, cells, communicator.size());
  const double available = available_bytes(communicator);
  // A solve that takes few iterations needs less.
  constexpr double overestimate = 1.5;
  if (const Section& mesh = setup.parameters.subsection("Mesh"); needed > overestimate * available)
    mesh.fail(mesh.is_given("Largest cell size") ? "Largest cell size" : "Cell size at bodies",
              fmt::format("the case needs about {} of memory for {:.2g} cells, and there is {}.",
                          amount(needed), cells, amount(available)),
              "Raise the cell sizes, shrink the domain, or use more machines.");
  reserve_heap(std::min(needed, available) / communicator.size());
}

template <int dim>
void describe_memory(const Case<dim>& setup, double cells, const Communicator& communicator,
                     std::ostream& log) {
  log << fmt::format("  memory: about {} of the {} here{}\n",
                     amount(estimated_bytes(setup, cells, communicator.size())),
                     amount(available_bytes(communicator)),
                     setup.mesh.error_tolerance || setup.electric
                         ? ", and more as the error refines the mesh"
                         : "");
}

template MeshSize estimated_size(const Case<2>&);
template MeshSize estimated_size(const Case<3>&);
template void require_memory(const Case<2>&, const Communicator&);
template void require_memory(const Case<3>&, const Communicator&);
template void describe_memory(const Case<2>&, double, const Communicator&, std::ostream&);
template void describe_memory(const Case<3>&, double, const Communicator&, std::ostream&);

}  // namespace erythra
