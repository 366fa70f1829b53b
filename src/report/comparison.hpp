#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "decide/comparison.hpp"
#include "report/output.hpp"

namespace netspread {

/// One outcome of two ensembles, run by run.
struct Comparison {
  struct Side {
    std::string name;
    double nodes;
    std::vector<double> values;
    std::vector<double> batches;  // as DrawBatches::of_runs()
  };

  std::array<Side, 2> sides;
  std::string outcome;
  bool counts_nodes;       // else it is a time
  bool as_share;           // the values are divided by the nodes
  bool is_paired = false;  // runs of the same number had the same random stream
  std::optional<double> margin;
  std::vector<std::string> redrawn;  // what each side drew once for itself, such as "network"
  std::optional<Interval> interval;  // of the difference of the means
  DistributionTest test;
};

/// The summary, text and table of `compare`.
Output report_comparison(const Comparison& comparison);

}  // namespace netspread
