#pragma once

#include <optional>
#include <vector>

#include "base/control.hpp"
#include "numerics/adjacency.hpp"
#include "numerics/sparse_matrix.hpp"

namespace netspread {

/// An order of a symmetric matrix's rows that keeps all entries within `width` of the diagonal.
struct Band {
  std::vector<NodeId> place;  // of each row
  NodeId width = 0;
};

/// Only for a network so long and thin that factoring is quicker than iterating. Linear time.
std::optional<Band> narrow_band(const Adjacency& rows, const Control& control);

/// The leading eigenvector that `start` has a part along. The matrix is symmetric, scales and all.
std::vector<double> band_vector(const SparseMatrix& matrix, const Band& band,
                                std::vector<double> start, const Control::Phase& phase);

}  // namespace netspread
