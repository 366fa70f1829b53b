#pragma once

#include <string>

#include "base/random.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "support/support.hpp"

namespace netspread::test {

/// A network and a process, read from options as a command would.
struct Setting {
  explicit Setting(const Options& options)
      : job(with({{"seed", "1"}}, options), control),
        network(load_network(job)),
        process(read_process(network, job)) {}

  Control control;
  Job job;
  Network network;
  Process process;
};

/// A file of rows "a b weight" among the nodes 0 to size - 1. The first size - 1 rows are a tree.
inline std::string random_edges(Random& random, NodeId size, NodeId extra) {
  std::string rows = "source,target,weight\n";
  for (NodeId row = 1; row < size + extra; ++row) {
    const NodeId a = row < size ? row : 1 + random.below(size - 1), b = random.below(a);
    const bool turn = random.bernoulli(0.5);
    rows += fmt::format("{},{},{}\n", turn ? a : b, turn ? b : a, 0.5 + random.below(4) * 0.5);
  }
  return file_with(rows, "edges.csv");
}

inline Options enron(const Options& more) {
  return with({{"network", data_file("email-Enron.txt.gz")}, {"largest_component", "true"}}, more);
}

inline double number_at(const Output& output, const std::string& path) {
  return output.summary.at(Json::json_pointer(path));
}

}  // namespace netspread::test
