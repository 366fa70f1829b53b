#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

class SortedRows;

/// A view of a square matrix with no negative entry. Row i has an entry in each column j that
/// (*rows)[i] lists, worth row_scale[i] * values[arc] * column_scale[j]; an empty span stands for
/// ones. `diagonal`, if not empty, is added to that.
struct SparseMatrix {
  const Adjacency* rows = nullptr;
  bool symmetric = false;  // of `rows` and `values`; the two scales may still differ
  std::span<const double> values;
  std::span<const double> row_scale;
  std::span<const double> column_scale;
  std::span<const double> diagonal;
  const SortedRows* sorted = nullptr;  // `rows` and `values` again, for quicker products

  NodeId size() const { return rows->node_count(); }

  double entry(NodeId row, ArcId arc) const {
    return (row_scale.empty() ? 1 : row_scale[row]) * (values.empty() ? 1 : values[arc]) *
           (column_scale.empty() ? 1 : column_scale[rows->ends[arc]]);
  }

  /// y = M x. `scratch` is kept between calls to save allocating it.
  void multiply(const double* x, double* y, std::vector<double>& scratch) const;
};

/// A matrix that holds its own entries, built a row at a time.
struct StoredMatrix {
  Adjacency rows;
  std::vector<double> values;

  void add(NodeId column, double value) {
    rows.ends.push_back(column);
    values.push_back(value);
  }
  /// Refuses more entries than an ArcId can count.
  void end_row();
  SparseMatrix view() const { return {.rows = &rows, .values = values}; }
};

StoredMatrix transposed(const SparseMatrix& matrix);

/// Calls body(first, last) on ranges that cover all rows, in parallel if there are many arcs.
void for_row_ranges(const Adjacency& rows, const std::function<void(NodeId, NodeId)>& body);

/// The sets of rows that reach each other through positive entries. A row's entries lie in its own
/// block or in earlier ones.
struct StrongBlocks {
  std::vector<NodeId> of_row;
  Adjacency members;  // for each block
};

/// Tarjan's algorithm [Tarjan1972], in linear time.
StrongBlocks strong_blocks(const SparseMatrix& matrix, const Control& control);

}  // namespace netspread
