#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

/// Sets of nodes, to be met by as few nodes as possible.
struct SampleSets {
  explicit SampleSets(NodeId nodes) : alone(nodes) {}

  /// Chooses a node for good, and forgets the sets that it meets, but for their number.
  void settle(NodeId node);

  Adjacency sets;                    // those of two nodes or more
  std::vector<std::uint32_t> alone;  // for each node, how many sets hold nothing else
  std::vector<NodeId> settled;
  std::uint64_t met_by_settled = 0;
};

struct Cover {
  std::vector<NodeId> nodes;  // the settled ones, then the others as they were picked
  std::vector<std::uint64_t>
      gains;                     // of each that isn't settled: the sets that it was first to meet
  std::uint64_t first_bulk = 0;  // the total size of the sets that the first of those meets
  std::uint64_t met = 0;
  double most = 0;  // no `budget` nodes meet more sets than this
};

/// Greedy choice of `budget` nodes, which is more than are settled. Ties go to the higher degree.
Cover cover_greedily(const SampleSets& samples, std::span<const NodeId> candidates, NodeId budget,
                     const Network& network, const Control& control);

}  // namespace netspread
