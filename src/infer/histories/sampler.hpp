// The posterior of an outbreak's history given tests or snapshots, and of any unknowns with it
// [ONeill1999]. See docs/inference.md.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "infer/posterior.hpp"

namespace netspread {

struct HistoryPosterior {
  Posterior parameters;  // Its `trouble` speaks of the histories too.
  double until = 0;
  std::uint64_t histories = 0;
  double ess = 0;  // of the nodes' chances
  // For each node:
  std::vector<double> source, ever_infected;
  std::vector<std::vector<double>> in_state;  // [state][node], at `until`
  std::vector<std::vector<double>> source_by_chain, ever_infected_by_chain;
  std::vector<NodeId> candidates;  // that may start infected
  double source_ess = 0;
};

/// Refuses a plan that it can't serve, and data for which it finds no history. Without
/// `for_nodes` it goes on only until the unknowns are known.
HistoryPosterior sample_histories(const OpenPlan& open, const Observations& data, bool for_nodes,
                                  Control& control);

}  // namespace netspread
