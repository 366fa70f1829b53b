// What follows from the nodes' chances.
#pragma once

#include "infer/data.hpp"
#include "infer/histories/sampler.hpp"

namespace netspread {

/// The likeliest sources, and so many that they hold 90% of the chance.
///
/// The nodes that lead in some draws hold less of other draws. So each chain scores the order that
/// the others give, and the set is as long as that takes.
struct SourceSet {
  explicit SourceSet(const HistoryPosterior& found);

  std::vector<NodeId> nodes;
  double probability = 0;   // with several sources, the share of them that it holds on average
  double sources = 0;       // on average
  double optimism = 0;      // how much more it holds of the draws that it was picked from
  bool has_leader = false;  // whether the first is likelier than the set's mean, beyond noise
};

/// For each node, the chance of being in one of the states at the end.
std::vector<double> chances_in(StateSet states, const HistoryPosterior& found);

/// What a test would tell of whether each is in the tested states: the mutual information, in bits.
std::vector<double> test_information(std::span<const double> chances, const Observations& data);

}  // namespace netspread
