// Good immunization leaves many eigenvalues close to the largest, which makes that one slow to
// find. Telling whether it is below a bound is far quicker. Conjugate gradients solve (I - M /
// bound) y = 1. A direction of negative curvature shows that it is not. Once the left side is
// positive, it is below exactly if y is positive too (Collatz and Wielandt).
#include "numerics/radius_bound.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/lanczos.hpp"

namespace netspread {
namespace {

Eigen::Map<Eigen::ArrayXd> view(std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

}  // namespace

RadiusVerdict test_radius(SparseMatrix matrix, double bound, const Control& control) {
  constexpr int most_products = 5000;
  const std::size_t rows = matrix.size();
  std::vector<double> root(rows, 1 / std::sqrt(bound));  // R A C has the eigenvalues of root A root
  for (const auto scale : {matrix.row_scale, matrix.column_scale}) {
    for (std::size_t row = 0; row < scale.size(); ++row) root[row] *= std::sqrt(scale[row]);
  }
  matrix.row_scale = root;
  matrix.column_scale = {};

  std::vector<double> y(rows), residual(rows, 1), direction(rows, 1), image(rows), scratch;
  std::vector<double> scaled = root;
  auto square = static_cast<double>(rows);
  for (int products = 1; products <= most_products; ++products) {
    control.check();
    matrix.multiply(scaled.data(), image.data(), scratch);
    view(image) = view(direction) - view(image);
    const double curvature = inner(direction, image);
    if (!(curvature > 0)) return {false, products};
    const double step = square / curvature;
    view(y) += step * view(direction);
    view(residual) -= step * view(image);
    if (std::ranges::all_of(residual, [](double left) { return left < 0.5; }))
      return {std::ranges::min(y) > 0, products};
    const double before = std::exchange(square, inner(residual, residual));
    view(direction) = view(residual) + square / before * view(direction);
    view(scaled) = view(root) * view(direction);
  }
  return {false, most_products};
}

}  // namespace netspread
