// A sparse matrix laid out for many thousands of products.
#pragma once

#include <cstddef>
#include <span>
#include <vector>
#include "numerics/adjacency.hpp"

namespace netspread {

/// Keeps a copy of the rows in order of length. On short rows of
/// mixed lengths, a plain product spends most of its time on mispredicting where each ends.
class SortedRows {
 public:
  /// `values` has one for each arc, or none for all ones.
  SortedRows(const Adjacency& rows, std::span<const double> values);

  /// y = M x, with the same result on any number of threads. A row that is scaled by 0 is free.
  void multiply(const double* x, double* y, std::span<const double> row_scale = {}) const;

 private:
  template <typename Term>
  void add_up(NodeId first, NodeId last, Term term, std::span<const double> row_scale,
              double* y) const;

  std::vector<NodeId> order_;   // the rows, longest first
  Adjacency sorted_;            // in that order
  std::vector<double> values_;  // in the same order; empty if all equal `factor_`
  double factor_ = 1;
};

}  // namespace netspread
