#include "network/partition.hpp"
#include <numeric>
#include "network/attributes.hpp"
#include "network/label_index.hpp"

namespace netspread {

Partition partition_by(const Network& network, std::string_view column,
                       bool (*is_blank)(std::string_view), std::string_view where) {
  const TextList& values = node_column(network, column, where).values;
  LabelIndex groups;
  Partition partition;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    partition.of_node.push_back(is_blank(values[node]) ? Partition::none
                                                       : groups.add(values[node]));
  }
  Adjacency& members = partition.members;
  members.offsets.resize(groups.size() + 1);
  for (const std::uint32_t group : partition.of_node) {
    if (group != Partition::none) ++members.offsets[group + 1];
  }
  std::partial_sum(members.offsets.begin(), members.offsets.end(), members.offsets.begin());
  members.ends.resize(members.arc_count());
  std::vector<ArcId> next = members.offsets;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    if (partition.of_node[node] != Partition::none)
      members.ends[next[partition.of_node[node]]++] = node;
  }
  return partition;
}

}  // namespace netspread
