// What the formats that hold a matrix share: which nodes its rows and columns stand for, and
// whether its entries are arcs or edges.
#pragma once

#include <string>
#include <vector>

#include "formats/readers/draft.hpp"

namespace netspread {

struct Matrix {
  enum class Shape {
    full,    // undirected if it proves symmetric
    half,    // one triangle stands for both
    listed,  // nothing says that it is a whole matrix, so entries are taken like rows of edges
  };
  struct Entry {
    NodeId row, column;
    double value;
  };

  /// Leaves out zeros.
  void add(std::uint64_t row, std::uint64_t column, double value) {
    if (value != 0)
      entries.push_back({static_cast<NodeId>(row), static_cast<NodeId>(column), value});
  }

  std::uint64_t rows = 0, columns = 0;
  std::vector<std::string> row_names, column_names;  // of all, or of none
  bool two_mode = false;  // rows and columns are different nodes, even if they are equally many
  Shape shape = Shape::full;
  std::string value_name = "weight";  // empty if the entries have no values
  std::vector<Entry> entries;
};

/// Makes the nodes and edges of an empty draft. Unnamed nodes are numbered from 1. Columns are
/// matched with rows by name; if they share none, or differ in number, the network is two-mode.
void add_matrix(Matrix matrix, Draft& draft);

/// Only the edges, of a matrix whose rows and columns are the draft's nodes.
void add_matrix_edges(Matrix matrix, Draft& draft);

/// Whether columns have the rows' names in the rows' order, but for what R changes in a header, or
/// are merely numbered, like V1, V2, V3.
bool columns_follow_rows(const std::vector<std::string>& rows,
                         const std::vector<std::string>& columns);

/// Whether the names count up from 0 or 1, perhaps after V or X.
bool are_serial_names(const std::vector<std::string>& names);

}  // namespace netspread
