#include "model/node_selector.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "formats/io/text_file.hpp"
#include "network/measures/measures.hpp"

namespace netspread {

std::vector<NodeId> NodeSelector::best(const std::function<bool(NodeId)>& is_free) const {
  std::vector<NodeId> nodes;
  std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(nodes), is_free);
  if (nodes.size() < count) refuse_shortage(nodes.size());
  if (count == 0) return {};
  const auto better = [&](NodeId a, NodeId b) {
    return scores[a] != scores[b] ? scores[a] > scores[b] : a < b;
  };
  auto end = nodes.begin() + count;
  std::nth_element(nodes.begin(), end - 1, nodes.end(), better);
  if (with_ties) {
    const double least = scores[nodes[count - 1]];
    end = std::partition(end, nodes.end(), [&](NodeId node) { return ties_with(node, least); });
  }
  return {nodes.begin(), end};
}

void NodeSelector::refuse_shortage(std::size_t free_count) const {
  refuse("{}: it needs {}, but other choices leave only {}", where, counted(count, "node"),
         free_count);
}

}  // namespace netspread
