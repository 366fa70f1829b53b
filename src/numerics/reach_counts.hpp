#pragma once

#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "base/control.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

/// For each node, how many nodes its arcs lead to by any path, with itself. The arcs need not be
/// sorted. Time is about linear, unless many nodes reach much that the largest strong component
/// does not.
std::vector<NodeId> reach_counts(const Adjacency& arcs, const Control& control);

/// Arcs that take time.
struct TimedArcs {
  Adjacency arcs;
  std::vector<double> lengths;

  TimedArcs reversed() const;
};

/// For each node, a time within which it reaches all that it ever does. It is an upper bound, found
/// in about linear time.
std::vector<double> times_to_reach_all(const TimedArcs& out, const TimedArcs& in,
                                       const Control& control);

/// Dijkstra's search, with its scratch space.
class TimedSearch {
 public:
  explicit TimedSearch(NodeId nodes) : times_(nodes, HUGE_VAL) {}

  /// The nodes that `start` reaches by the time `limit`. If `parts` gives each node one, the search
  /// stays within that of the start.
  const std::vector<NodeId>& run(const TimedArcs& graph, NodeId start, double limit,
                                 std::span<const NodeId> parts = {});
  /// Of a node that the last search reached.
  double time_of(NodeId node) const { return times_[node]; }

 private:
  std::vector<double> times_;
  std::vector<NodeId> found_;
  std::vector<std::pair<double, NodeId>> queue_;
};

}  // namespace netspread
