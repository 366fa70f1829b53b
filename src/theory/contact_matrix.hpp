#pragma once

#include <limits>
#include <vector>

#include "model/process.hpp"
#include "numerics/sparse_matrix.hpp"

namespace netspread {

/// Values on the arcs of Network::out, in the order of Network::in().
std::vector<double> by_target(const Network& network, std::vector<double> values);

inline constexpr ArcId no_arc = std::numeric_limits<ArcId>::max();

/// For one of a node's arcs, the arc the other way, or no_arc. Logarithmic time.
ArcId back_arc(const Adjacency& adjacency, NodeId node, ArcId arc);
std::vector<ArcId> back_arcs(const Adjacency& adjacency);

/// Whether each arc's chance or rate is in proportion to beta and the nodes' factors. In discrete
/// time it is not, where weights or layers give a pair several contacts.
bool has_proportional_arcs(const Network& network, Time time);

/// Whether an expression gives the contact a factor for its target, which its susceptibility holds.
bool has_target_values(const InducedTransition& transition);

/// K, whose entry (i, j) is the chance or rate from j to i, in as few numbers as will do.
struct ContactMatrix {
  explicit ContactMatrix(const Transmission& transition);

  void scale_rows(const NodeValues& factors) { scale(row_scale, factors); }
  void scale_columns(const NodeValues& factors) { scale(column_scale, factors); }

  /// K is `factor` times this.
  SparseMatrix view() const { return {rows, symmetric, values, row_scale, column_scale}; }

  const Adjacency* rows;
  bool symmetric;
  double factor = 1;
  std::vector<double> values;
  std::vector<double> row_scale;
  std::vector<double> column_scale;

 private:
  void scale(std::vector<double>& side, const NodeValues& factors);
};

}  // namespace netspread
