#pragma once

#include <memory>
#include <optional>

#include "erythra/electric/adaptive_field.h"
#include "erythra/output/stored_shapes.h"

namespace erythra {

template <int dim>
class Case;
struct Fineness;

/// What subsection Electric asks for.
template <int dim>
class ElectricCase {
 public:
  static void declare(Schema& schema);

  /// The case must have its bodies, its study and its solver. Throws InputError.
  ElectricCase(const Case<dim>& setup, const Fineness& fineness);

 private:
  /// If the flow's domain is periodic in x, the same with two ends.
  std::unique_ptr<const Domain<dim>> opened_domain_;

 public:
  Circuit<dim> circuit;
  FieldSettings<dim> settings{};
  /// If given, the field is solved on these, and no flow is.
  std::optional<StoredShapes<dim>> stored_shapes;
  std::filesystem::path shapes_file;

 private:
  void read_materials(const Case<dim>& setup);
  void choose_resolution(const Case<dim>& setup, const Fineness& fineness);
  void read_shapes(const Case<dim>& setup);
};

}  // namespace erythra
