// Numbers that describe a whole network. Weights play no part in them.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

/// How many nodes have each degree, from 0 to the largest.
std::vector<NodeId> degree_counts(const Adjacency& adjacency);

/// Whatever the direction of arcs.
struct Clustering {
  std::uint64_t triangles = 0;
  double mean_local = 0;    // a node with fewer than two neighbours counts as 0
  double transitivity = 0;  // the share of paths of two edges that are closed
};

/// Threaded, in O(edges^1.5) time at worst.
Clustering clustering(const Network& network, Control& control);

/// The correlation, over arcs, of the source's out-degree with the target's in-degree. NaN if
/// either never varies.
double degree_assortativity(const Network& network, const Control& control);

}  // namespace netspread
