#include "theory/mean_field/classes.hpp"

#include <map>
#include <numeric>

namespace netspread {

Classes Classes::one_for_each(NodeId nodes) {
  Classes classes(nodes);
  std::iota(classes.of_node.begin(), classes.of_node.end(), 0);
  classes.first = classes.of_node;
  classes.sizes.assign(nodes, 1);
  return classes;
}

void Classes::split_by(const std::function<double(NodeId)>& value) {
  if (count() == of_node.size()) return;
  std::map<std::pair<NodeId, double>, NodeId> numbers;
  first.clear();
  sizes.clear();
  for (NodeId node = 0; node < of_node.size(); ++node) {
    const auto [entry, fresh] = numbers.try_emplace({of_node[node], value(node)}, count());
    if (fresh) {
      first.push_back(node);
      sizes.push_back(0);
    }
    sizes[of_node[node] = entry->second] += 1;
  }
}

void Classes::split_by_parameters(const Process& process) {
  const auto split = [&](const NodeValues& values) {
    if (!values.uniform()) split_by([&](NodeId node) { return values[node]; });
  };
  for (const SpontaneousTransition& transition : process.spontaneous) split(transition.value);
  for (const std::vector<Arrival>& branch : process.branches) {
    for (const Arrival& arrival : branch) split(arrival.probability);
  }
  for (const Sojourn& sojourn : process.sojourns) {
    if (sojourn.by_node.empty()) continue;
    split_by([&](NodeId node) { return sojourn.by_node[node].mean(); });
    split_by([&](NodeId node) { return sojourn.by_node[node].shape(); });
  }
  for (const InducedTransition& transition : process.induced) {
    split(transition.susceptibility);
    split(transition.infectivity);
  }
}

}  // namespace netspread
