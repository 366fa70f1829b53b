// Good immunization leaves many eigenvalues close to the largest, which makes that one slow to
// find. Telling whether it is below a bound is far quicker. Conjugate gradients solve (I - M /
// bound) y = 1. A direction of negative curvature shows that it is not. Once the left side is
// positive, it is below exactly if y is positive too (Collatz and Wielandt).
#include "numerics/radius_bound.hpp"

#include <cmath>

namespace netspread {

RadiusVerdict test_radius(SparseMatrix matrix, double bound, const Control& control) {
  constexpr int most_products = 5000;
  const std::size_t rows = matrix.size();
  std::vector<double> root(rows, 1 / std::sqrt(bound));  // R A C has the eigenvalues of root A root
  for (const auto scale : {matrix.row_scale, matrix.column_scale}) {
    for (std::size_t row = 0; row < scale.size(); ++row) root[row] *= std::sqrt(scale[row]);
  }
  matrix.row_scale = matrix.column_scale = root;

  std::vector<double> y(rows), residual(rows, 1), direction(rows, 1), image(rows), scratch;
  auto square = static_cast<double>(rows);
  for (int products = 1; products <= most_products; ++products) {
    control.check();
    matrix.multiply(direction.data(), image.data(), scratch);
    double curvature = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      image[row] = direction[row] - image[row];
      curvature += direction[row] * image[row];
    }
    if (!(curvature > 0)) return {false, products};
    const double step = square / curvature;
    double next_square = 0;
    bool solved = true, positive = true;
    for (std::size_t row = 0; row < rows; ++row) {
      y[row] += step * direction[row];
      residual[row] -= step * image[row];
      next_square += residual[row] * residual[row];
      solved = solved && residual[row] < 0.5;
      positive = positive && y[row] > 0;
    }
    if (solved) return {positive, products};
    const double kept = next_square / square;
    for (std::size_t row = 0; row < rows; ++row)
      direction[row] = residual[row] + kept * direction[row];
    square = next_square;
  }
  return {false, most_products};
}

}  // namespace netspread
