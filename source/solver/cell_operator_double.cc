#include "erythra/solver/cell_kernels.h"

namespace erythra {

// Double precision serves only for true residuals.
template CellOperator<2, double>::CellOperator(const Space<2>&, const Space<2>*, double);
template CellOperator<3, double>::CellOperator(const Space<3>&, const Space<3>*, double);
template void CellOperator<2, double>::set_coefficients(const Coefficients<2>&);
template void CellOperator<3, double>::set_coefficients(const Coefficients<3>&);
template void CellOperator<2, double>::add_velocity_terms(const double*, double*, double*) const;
template void CellOperator<3, double>::add_velocity_terms(const double*, double*, double*) const;
template void CellOperator<2, double>::add_gradient(const double*, double*) const;
template void CellOperator<3, double>::add_gradient(const double*, double*) const;

template CellOperator<2, double, 1>::CellOperator(const Space<2>&, const Space<2>*, double);
template CellOperator<3, double, 1>::CellOperator(const Space<3>&, const Space<3>*, double);
template void CellOperator<2, double, 1>::set_coefficients(const Coefficients<2>&);
template void CellOperator<3, double, 1>::set_coefficients(const Coefficients<3>&);
template void CellOperator<2, double, 1>::add_product(const double*, double*, bool) const;
template void CellOperator<3, double, 1>::add_product(const double*, double*, bool) const;
template void CellOperator<2, double, 1>::add_diagonal(double*, bool) const;
template void CellOperator<3, double, 1>::add_diagonal(double*, bool) const;

}  // namespace erythra
