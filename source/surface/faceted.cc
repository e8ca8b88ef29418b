#include "erythra/surface/faceted.h"

namespace erythra {

namespace {

template <int dim>
class FacetBasis final : public SurfaceBasis<dim> {
 public:
  FacetBasis(int size, const std::vector<std::array<int, dim>>& facets) {
    Tessellation<dim> tessellation{RowMatrix(size, size), facets, std::vector<int>(size)};
    tessellation.values.setIdentity();
    this->set_patches(size, {}, std::move(tessellation));
  }

  std::optional<Resampling<dim>> resampling(const Points<dim>& /*controls*/,
                                            const Points<dim>& /*reference*/,
                                            double /*spacing*/) const override {
    return std::nullopt;
  }
};

}  // namespace

template <int dim>
Surface<dim> faceted(const Points<dim>& vertices, const std::vector<std::array<int, dim>>& facets) {
  return {std::make_shared<FacetBasis<dim>>(static_cast<int>(vertices.cols()), facets), vertices};
}

template Surface<2> faceted<2>(const Points<2>&, const std::vector<std::array<int, 2>>&);
template Surface<3> faceted<3>(const Points<3>&, const std::vector<std::array<int, 3>>&);

}  // namespace erythra
