#include "erythra/geometry/domain.h"

#include "erythra/input/text.h"

#include <fmt/format.h>

namespace erythra {

template <int dim>
std::string Domain<dim>::description() const {
  std::vector<std::string> sizes;
  for (int axis = 0; axis < dim; ++axis)
    sizes.push_back(with_prefix(bounds().sizes()[axis], "m"));
  std::vector<std::string> names = boundary_names();
  names.erase(std::remove(names.begin(), names.end(), ""), names.end());
  return fmt::format("The domain is {}, and has {}.", fmt::join(sizes, " by "),
                     names.empty()
                         ? "no boundary"
                         : fmt::format("the boundary groups '{}'", fmt::join(names, "', '")));
}

bool is_named(const std::string& name, const char* word) {
  return same_ignoring_case(name.substr(0, std::strlen(word)), word);
}

template <int dim>
Point<dim> periodic_axes(const Section& section, const DomainContext& context) {
  Point<dim> axes = Point<dim>::Zero();
  for (const std::string& name : section.choices("Periodic")) {
    const int axis = name[0] - 'x';
    if (axis > 0 && context.is_axisymmetric)
      section.fail("Periodic", "an axisymmetric domain can be periodic only in x.",
                   "Choose x, or nothing.");
    if (axis >= dim)
      section.fail("Periodic", "there is no z direction in 2D.", "Choose from x and y.");
    axes[axis] = axis > 0 || !context.has_ends;
  }
  return axes;
}

template class Domain<2>;
template class Domain<3>;
template Point<2> periodic_axes<2>(const Section&, const DomainContext&);
template Point<3> periodic_axes<3>(const Section&, const DomainContext&);

}  // namespace erythra
