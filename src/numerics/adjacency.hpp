// Compressed sparse rows: the pattern of a network or of a matrix.
#pragma once
#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace netspread {

using NodeId = std::uint32_t;
using ArcId = std::uint32_t;

/// The arcs of node i are offsets[i] to offsets[i + 1], sorted by the node at their other end.
struct Adjacency {
  std::vector<ArcId> offsets{0};
  std::vector<NodeId> ends;

  NodeId node_count() const { return static_cast<NodeId>(offsets.size() - 1); }
  ArcId arc_count() const { return offsets.back(); }
  ArcId degree(NodeId node) const { return offsets[node + 1] - offsets[node]; }
  std::span<const NodeId> operator[](NodeId node) const {
    return {ends.data() + offsets[node], degree(node)};
  }

  /// Calls visit(node, other end, arc) for each arc in order.
  template <typename Visit>
  void for_each_arc(Visit visit) const {
    for (NodeId node = 0; node < node_count(); ++node) {
      for (ArcId arc = offsets[node]; arc < offsets[node + 1]; ++arc) visit(node, ends[arc], arc);
    }
  }
  /// The arc from a node to an end, which must exist. Logarithmic time.
  ArcId arc_between(NodeId node, NodeId end) const {
    const auto own = (*this)[node];
    return offsets[node] + static_cast<ArcId>(std::ranges::lower_bound(own, end) - own.begin());
  }
};

}  // namespace netspread
