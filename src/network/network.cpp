#include "network/network.hpp"

namespace netspread {

std::vector<ArcId> out_arcs_of_in_arcs(const Network& network) {
  // Both lists are sorted, so a walk over the out-arcs meets each node's in-arcs in order.
  std::vector<ArcId> next = network.in().offsets;
  std::vector<ArcId> arcs(network.out.arc_count());
  for (ArcId arc = 0; arc < arcs.size(); ++arc) arcs[next[network.out.ends[arc]]++] = arc;
  return arcs;
}

}  // namespace netspread
