// Networks that are small enough to try every choice on. A set of nodes is a mask of their labels.
#pragma once

#include <fmt/format.h>

#include <bit>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "support/support.hpp"

namespace netspread::test {

struct TinyNetwork {
  /// Every node has an edge. An undirected network has both arcs of each.
  TinyNetwork(unsigned nodes, bool one_way, std::uint64_t seed)
      : size(nodes), directed(one_way), targets(nodes) {
    Random random(seed, "tiny network");
    for (unsigned row = 0; row < 2 * nodes - 2; ++row) {
      const unsigned a = row % nodes, b = (a + 1 + random.below(nodes - 1)) % nodes;
      if (((targets[a] >> b) & 1) == 0) rows += fmt::format("{},{}\n", a, b);
      targets[a] |= 1U << b;
      if (!directed) targets[b] |= 1U << a;
    }
  }

  Options options(const Options& more) const {
    const Options own = {{"network", file_with(rows, "tiny.csv")},
                         {directed ? "directed" : "undirected", "true"}};
    return with(own, more);
  }

  std::vector<unsigned> sets_of(int count) const {
    std::vector<unsigned> sets;
    for (unsigned set = 0; set < 1U << size; ++set) {
      if (std::popcount(set) == count) sets.push_back(set);
    }
    return sets;
  }

  unsigned size;
  bool directed;
  std::vector<unsigned> targets;
  std::string rows = "source,target\n";
};

inline unsigned chosen_set(const Output& output) {
  unsigned set = 0;
  for (const Json& label : output.summary.at("nodes"))
    set |= 1U << std::stoi(label.get<std::string>());
  return set;
}

/// Runs a command without its comparisons.
inline Output decide(std::string_view command, const Options& options) {
  return run(command, with({{"rules", "none"}, {"points", "1"}, {"runs", "2"}}, options));
}

}  // namespace netspread::test
