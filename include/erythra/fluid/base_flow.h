#pragma once

#include <memory>

#include "erythra/geometry/cell_locator.h"
#include "erythra/geometry/domain.h"
#include "erythra/input/records.h"
#include "erythra/mesh/element.h"

namespace erythra {

template <int dim>
struct FluidState;

inline constexpr RecordFormat base_flow_format{"flow", 1};

/// The state's cells with their own geometry and values, the same on every rank. It can be read
/// without the mesh that it came from. Collective.
template <int dim>
Record flow_record(const FluidState<dim>& state);

/// A steady flow without bodies, which every rank holds whole. One around an axis also serves in
/// 3D.
template <int dim>
class BaseFlow {
 public:
  /// Throws a BadValue.
  explicit BaseFlow(Record record);

  /// The velocity, and then the pressure. Beyond a wall they are those on it.
  Point<dim + 1> at(const Point<dim>& position) const;
  Point<dim> velocity(const Point<dim>& position) const {
    return at(position).template head<dim>();
  }

  const Record& record() const { return record_; }
  /// Like those of a Domain.
  Box<dim> bounds() const;
  bool is_axisymmetric() const { return record_.number("axisymmetric") != 0; }

 private:
  template <int own_dim>
  struct Cells;

  Record record_;
  /// One of the two is null.
  std::shared_ptr<const Cells<dim>> cells_;
  std::shared_ptr<const Cells<2>> half_plane_;
};

/// What a cut-out is cut from. The fluid's unknowns are then the bodies' disturbance of its flow.
template <int dim>
class Surroundings {
 public:
  virtual ~Surroundings() = default;
  virtual const Domain<dim>& domain() const = 0;
  /// The first call may solve for it, and is collective.
  virtual const BaseFlow<dim>& flow() const = 0;
};

}  // namespace erythra
