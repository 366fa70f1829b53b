// Peels off the node of least degree again and again, keeping the nodes sorted by what is left of
// their degrees [Batagelj2003]. Linear time.
#include "network/measures/cores.hpp"

#include <algorithm>
#include <numeric>

namespace netspread {

std::vector<ArcId> core_numbers(const Network& network, const Control& control) {
  const NodeId nodes = network.node_count();
  std::vector<ArcId> degree(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    degree[node] = network.out.degree(node) + (network.directed ? network.in().degree(node) : 0);
  }
  // After the counting sort, starts[k] is where the nodes of degree k start in `order`.
  std::vector<NodeId> starts(std::ranges::max(degree) + 3), order(nodes), place(nodes);
  for (const ArcId k : degree) ++starts[k + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (NodeId node = 0; node < nodes; ++node) {
    place[node] = starts[degree[node] + 1]++;
    order[place[node]] = node;
  }
  const auto peel = [&](NodeId node, std::span<const NodeId> neighbours) {
    for (const NodeId other : neighbours) {
      if (degree[other] <= degree[node]) continue;
      const NodeId front = order[starts[degree[other]--]++];
      std::swap(order[place[other]], order[place[front]]);
      std::swap(place[other], place[front]);
    }
  };
  for (NodeId i = 0; i < nodes; ++i) {
    control.check();
    const NodeId node = order[i];
    peel(node, network.out[node]);
    if (network.directed) peel(node, network.in()[node]);
  }
  return degree;
}

}  // namespace netspread
