#pragma once

#include <span>
#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

struct Betweenness {
  std::vector<double> values;
  std::vector<double> errors;  // standard errors; empty if the values are exact
};

/// How many shortest paths pass through each node. Paths are measured in hops, and an undirected
/// pair counts once. With every node among the `sources` it is exact; with a uniform sample of two
/// or more distinct nodes it is an unbiased estimate. Threaded, and the same on any threads.
Betweenness betweenness(const Network& network, std::span<const NodeId> sources, Control& control);

}  // namespace netspread
