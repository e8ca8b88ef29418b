#pragma once

#include "erythra/geometry/tiling.h"
#include "erythra/input/registry.h"

#include <memory>
#include <optional>

namespace erythra {

template <int dim>
struct WallDistance {
  /// Negative beyond the wall.
  double distance;
  /// Points into the fluid.
  Point<dim> normal;
  int boundary;
};

/// The region that holds the fluid. An axisymmetric one answers for both sides of its axis, but its
/// tiling covers only one.
template <int dim>
class Domain {
 public:
  virtual ~Domain() = default;

  virtual Box<dim> bounds() const = 0;

  /// Zero along an axis that is not periodic.
  virtual Point<dim> periods() const = 0;

  virtual bool is_axisymmetric() const { return false; }

  /// A name is empty if that boundary is a periodic seam.
  virtual std::vector<std::string> boundary_names() const = 0;

  /// A few coarse cubes, chosen so that halving them leads to a size just below `finest`.
  virtual std::shared_ptr<const Tiling<dim>> tiling(double finest) const = 0;

  /// The same before any simplices are split into cubes.
  virtual std::shared_ptr<const Tiling<dim>> unsplit_tiling(double finest) const {
    return tiling(finest);
  }

  /// Each boundary that is nearer to the point than `reach`, apart from the axis.
  virtual std::vector<WallDistance<dim>> walls_near(const Point<dim>& point,
                                                    double reach) const = 0;

  /// A sentence on what domain would hold the points.
  virtual std::string room_for(const Points<dim>& points) const = 0;

  /// Whether the cross-section is the same all along x. The next two mean nothing otherwise.
  virtual bool is_straight() const { return true; }

  /// The developed flow along x, w with -Δw = 1. Meaningful only if `conductance` has a value.
  virtual double developed_profile(const Point<dim>& /*point*/) const { return 0; }

  /// The integral of that profile over a cross-section. Empty if no wall runs along x.
  virtual std::optional<double> conductance() const { return std::nullopt; }

  /// The least distance between opposite walls that run along x. Without any, the width in y.
  virtual double channel_width() const { return bounds().sizes()[1]; }

  virtual double narrowest_width() const { return bounds().sizes().minCoeff(); }

  /// Whether it is a body of revolution about x, which its model can also make around an axis.
  virtual bool is_round() const { return is_axisymmetric(); }
  /// Whether all that enters at the inlets passes one circle of the narrowest width.
  virtual bool has_throat() const { return false; }
  /// An opening off the way from the inlets to the outlets.
  virtual bool is_side_port(int /*boundary*/) const { return false; }

  bool is_periodic(int axis) const { return periods()[axis] > 0; }

  /// The power of a length that makes a volume.
  int volume_dimension() const { return dim + is_axisymmetric(); }

  /// The conductance, or else that of a plane channel or a tube of the same width.
  double rough_conductance() const {
    const double width = channel_width();
    return conductance().value_or(volume_dimension() == 2 ? std::pow(width, 3) / 12
                                                          : pi * std::pow(width, 4) / 128);
  }

  /// A sentence that gives the size and lists the boundaries, for messages.
  std::string description() const;
};

/// The name of the line y = 0 in an axisymmetric domain.
inline constexpr const char* axis_name = "axis";

/// Whether a boundary's name starts with this word, in any case: "Inlet 2" is an inlet.
bool is_named(const std::string& name, const char* word);

struct DomainContext {
  bool flows_along_x = false;
  bool is_axisymmetric = false;
  /// Keeps the ends in x apart, whatever Periodic says.
  bool has_ends = false;
};

template <int dim>
using DomainModels = Registry<Domain<dim>, const DomainContext&>;

/// The axes that the key 'Periodic' names, as ones among zeros.
template <int dim>
Point<dim> periodic_axes(const Section& section, const DomainContext& context);

}  // namespace erythra
