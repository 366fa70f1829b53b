// What the fuzzer and the tests of damaged files both run: any bytes must give a sound network or a
// refusal, and never a crash or another exception.
#pragma once

#include <stdexcept>
#include <string>

#include "formats/io/text_file.hpp"
#include "formats/load.hpp"
#include "options/job.hpp"
#include "options/network.hpp"

namespace netspread::test {

inline void require_sound(const Network& network) {
  const NodeId nodes = network.node_count();
  bool sound = network.labels.size() == nodes;
  for (const auto& column : network.node_columns) sound &= column.values.size() == nodes;
  for (const auto& column : network.edge_columns) {
    sound &= column.values.size() == network.out.arc_count();
  }
  for (NodeId node = 0; node < nodes; ++node) {
    sound &= !network.labels[node].empty();
    for (const NodeId end : network.out[node]) sound &= end != node && end < nodes;
  }
  if (!sound) throw std::logic_error("a reader gave an unsound network");
}

/// `target` is a value of --format, "nodes" or "node-list". Returns whether the file was accepted.
inline bool read_or_refuse(const std::string& target, const std::string& path) {
  Control control;
  Job job(target == "nodes" ? Options{{"network", "lattice:width=2,height=2"}, {"nodes", path}}
                            : Options{{"network", path}, {"format", target}},
          control);
  try {
    if (target == "node-list") return !read_node_list(path, "infect", job).empty();
    require_sound(load_network(job));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace netspread::test
