// What follows from the nodes' chances.
#pragma once

#include "infer/data.hpp"
#include "infer/histories/sampler.hpp"

namespace netspread {

/// The fewest nodes that hold 90% of the chance of being a source, the likeliest first.
struct SourceSet {
  explicit SourceSet(std::span<const double> chances);

  std::vector<NodeId> nodes;
  double probability = 0;  // with several sources, the share of them that it holds on average
  double sources = 0;      // on average
};

/// For each node, the chance of being in a state that infects.
std::vector<double> infectious_chances(const HistoryPosterior& found, const Model& model);

/// What a test would tell of whether each is infectious: the mutual information, in bits.
std::vector<double> test_information(std::span<const double> infectious, const Observations& data);

}  // namespace netspread
