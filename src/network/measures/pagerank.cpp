// PageRank [Brin1998] by power iteration. A walker at a node without arcs jumps to any
// node. The error shrinks by the damping in each pass over the arcs, so 200 passes always suffice.
#include "network/measures/pagerank.hpp"

#include <algorithm>
#include <cmath>

#include "network/measures/measures.hpp"

namespace netspread {

std::vector<double> pagerank(const Network& network, const Control& control) {
  constexpr double damping = 0.85, tolerance = 1e-13;
  constexpr int most_passes = 200;
  const NodeId nodes = network.node_count();
  const std::vector<double> strength = strengths(network);
  std::vector<double> rank(nodes, 1.0 / nodes), next(nodes);
  double change = 1;
  for (int pass = 0; pass < most_passes && change > tolerance; ++pass) {
    std::ranges::fill(next, 0);
    double stranded = 0;
    for (NodeId node = 0; node < nodes; ++node) {
      control.check();
      if (strength[node] == 0) {
        stranded += rank[node];
      } else if (network.weights.empty()) {
        const double share = rank[node] / strength[node];
        for (const NodeId end : network.out[node]) next[end] += share;
      } else {
        for (ArcId arc = network.out.offsets[node]; arc < network.out.offsets[node + 1]; ++arc) {
          next[network.out.ends[arc]] += rank[node] * (network.weights[arc] / strength[node]);
        }
      }
    }
    const double jump = (1 - damping + damping * stranded) / nodes;
    change = 0;
    for (NodeId node = 0; node < nodes; ++node) {
      const double value = jump + damping * next[node];
      change += std::abs(value - rank[node]);
      rank[node] = value;
    }
  }
  return rank;
}

}  // namespace netspread
