#include "network/measures.hpp"

#include "base/text.hpp"

namespace netspread {

std::vector<std::string> measure_names() {
  return {"degree", "strength"};
}

bool is_measure(std::string_view name) {
  return name == "degree" || name == "strength";
}

const std::vector<double>& measure(const Network& network, std::string_view name, Job&) {
  if (!is_measure(name))
    refuse("{} is not a measure; choose from {}", quote(name), join(measure_names()));
  const std::lock_guard lock(network.measures->mutex);
  std::vector<double>& values = network.measures->values[std::string(name)];
  if (!values.empty()) return values;
  values.resize(network.node_count());
  const bool weighted = name == "strength" && !network.weights.empty();
  for (NodeId node = 0; node < network.node_count(); ++node) {
    for (ArcId arc = network.out.offsets[node]; arc < network.out.offsets[node + 1]; ++arc) {
      values[node] += weighted ? network.weights[arc] : 1;
    }
  }
  return values;
}

}  // namespace netspread
