#pragma once

#include "base/control.hpp"
#include "numerics/sparse_matrix.hpp"

namespace netspread {

struct RadiusVerdict {
  bool below = false;  // proved; false also if the question is too close to call
  int products = 0;    // with the matrix, that it took
};

/// Whether the spectral radius is below a positive bound. The matrix must be `symmetric`, though
/// its two scales may differ.
RadiusVerdict test_radius(SparseMatrix matrix, double bound, const Control& control);

}  // namespace netspread
