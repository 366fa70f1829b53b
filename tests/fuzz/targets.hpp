// What the fuzzer and the tests of damaged files both run: any bytes must give a sound network or a
// refusal, and never a crash or another exception.
#pragma once

#include <stdexcept>
#include <string>

#include <sys/mman.h>
#include <unistd.h>
#include "formats/io/text_file.hpp"
#include "formats/load.hpp"
#include "options/job.hpp"
#include "options/network.hpp"
#include "options/plan.hpp"
#include "study/scenario.hpp"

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

inline int small_contact_file() {
  constexpr std::string_view rows =
      "source,target,time,duration,w,place\na,b,2024-03-01 09:00,20,1,home\nb,c,2024-03-02 "
      "10:30,40,0.5,work\n";
  const int file = ::memfd_create("contacts", 0);
  if (::write(file, rows.data(), rows.size()) < 0) throw std::runtime_error("no scratch file");
  return file;
}

/// Each line of the file is `name=value`. It reads a whole plan on a small network, and runs none.
inline void read_options(const std::string& path, Control& control) {
  static const std::string contacts = "/proc/self/fd/" + std::to_string(small_contact_file());
  Context context(control);
  Options options = {{"network", contacts}, {"seed", "1"}};
  for (const std::string& line : split(read_text_file(path, "options", context), '\n')) {
    const std::size_t equals = std::min(line.find('='), line.size());
    const std::string name = line.substr(0, equals),
                      value = line.substr(std::min(equals + 1, line.size()));
    // It must open no file but its own.
    const bool names_file = name == "network" || name.starts_with("nodes") || name == "policy" ||
                            name == "add_layer" ||
                            (name == "model" && value.find_first_of("/.") != std::string::npos);
    if (!names_file && value.find("file") == std::string::npos) options.emplace(name, value);
  }
  Job job(options, control);
  const Network network = load_network(job);
  read_plan(network, job);
}

/// `option` is "model" or "policy".
inline void read_plan_file(const std::string& option, const std::string& path, Control& control) {
  Options options = {{"network", "lattice:width=2,height=2"},
                     {"split", "g:a=2,b=2"},
                     {option, path},
                     {"seed", "1"}};
  if (option == "policy") options.insert({{"beta", "0.5"}, {"gamma", "0.5"}, {"connect", "g"}});
  Job job(options, control);
  const Network network = load_network(job);
  read_plan(network, job);
}

/// `target` is a value of --format, "nodes", "node-list", "options", "model", "policy" or
/// "scenario". Returns whether the file was accepted.
inline bool read_or_refuse(const std::string& target, const std::string& path) {
  Control control;
  Job job(target == "nodes" ? Options{{"network", "lattice:width=2,height=2"}, {"nodes", path}}
                            : Options{{"network", path}, {"format", target}},
          control);
  try {
    if (target == "options") return read_options(path, control), true;
    if (target == "model" || target == "policy") return read_plan_file(target, path, control), true;
    if (target == "scenario") return read_scenario(path, {}, control).study.options_at(0), true;
    if (target == "node-list") return !read_node_list(path, "infect", job).empty();
    require_sound(load_network(job));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace netspread::test
