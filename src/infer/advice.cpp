#include "infer/advice.hpp"

#include <numeric>

namespace netspread {

namespace {

/// By all chains but one, or by all. Of equal candidates, the likelier case comes first.
std::vector<NodeId> likeliest_first(const HistoryPosterior& found,
                                    std::size_t left_out = SIZE_MAX) {
  std::vector<std::pair<double, double>> chances(found.source.size());
  for (std::size_t chain = 0; chain < found.source_by_chain.size(); ++chain) {
    if (chain == left_out) continue;
    for (const NodeId node : found.candidates) {
      chances[node].first += std::round(1e12 * found.source_by_chain[chain][node]);
      chances[node].second += found.ever_infected_by_chain[chain][node];
    }
  }
  std::vector<NodeId> nodes = found.candidates;
  std::ranges::stable_sort(nodes, std::greater(), [&](NodeId node) { return chances[node]; });
  return nodes;
}

/// For each place in the order, the chance that a chain finds there in the order of the others.
std::vector<double> held_out_chances(const HistoryPosterior& found) {
  const std::size_t chains = found.source_by_chain.size();
  std::vector<double> by_place(found.candidates.size());
  for (std::size_t chain = 0; chain < chains; ++chain) {
    const std::vector<NodeId> order = likeliest_first(found, chain);
    for (std::size_t place = 0; place < order.size(); ++place)
      by_place[place] += found.source_by_chain[chain][order[place]] / static_cast<double>(chains);
  }
  return by_place;
}

}  // namespace

SourceSet::SourceSet(const HistoryPosterior& found)
    : nodes(likeliest_first(found)),
      sources(std::accumulate(found.source.begin(), found.source.end(), 0.0)) {
  const std::vector<double> held_out = held_out_chances(found);
  std::size_t count = 0;
  double own = 0;
  for (; sources > 0 && probability < 0.9 - 1e-9 && count < nodes.size(); ++count) {
    probability += held_out[count] / sources;
    own += found.source[nodes[count]] / sources;
  }
  nodes.resize(count);
  probability = std::min(probability, 1.0);
  optimism = own - probability;
  if (count == 0) return;
  // The highest of n equal chances lies about sqrt(2 ln n) standard errors above them.
  const double top = found.source[nodes[0]], mean = own * sources / static_cast<double>(count);
  const double error = std::sqrt(top * (1 - top) / found.source_ess);
  has_leader =
      count == 1 || top > 1 - 1e-9 || top - mean > (1 + std::sqrt(2 * std::log(count))) * error;
}

std::vector<double> chances_in(StateSet states, const HistoryPosterior& found) {
  std::vector<double> chances(found.source.size());
  for (const State state : states_below(found.in_state.size())) {
    if (contains(states, state))
      std::ranges::transform(chances, found.in_state[state], chances.begin(), std::plus());
  }
  return chances;
}

std::vector<double> test_information(std::span<const double> chances, const Observations& data) {
  const auto entropy = [](double chance) {
    return chance > 0 && chance < 1
               ? -chance * std::log2(chance) - (1 - chance) * std::log2(1 - chance)
               : 0;
  };
  std::vector<double> bits(chances.size());
  std::ranges::transform(chances, bits.begin(), [&](double chance) {
    const double told = entropy(std::lerp(1 - data.specificity, data.sensitivity, chance)) -
                        std::lerp(entropy(data.specificity), entropy(data.sensitivity), chance);
    return told > 1e-12 ? told : 0;
  });
  return bits;
}

}  // namespace netspread
