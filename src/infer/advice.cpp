#include "infer/advice.hpp"

#include <numeric>

namespace netspread {

SourceSet::SourceSet(std::span<const double> chances)
    : nodes(chances.size()), sources(std::accumulate(chances.begin(), chances.end(), 0.0)) {
  std::iota(nodes.begin(), nodes.end(), 0);
  std::ranges::stable_sort(nodes, std::greater(), [&](NodeId node) { return chances[node]; });
  std::size_t count = 0;
  while (sources > 0 && probability < 0.9 - 1e-9) probability += chances[nodes[count++]] / sources;
  nodes.resize(count);
  probability = std::min(probability, 1.0);
}

std::vector<double> infectious_chances(const HistoryPosterior& found, const Model& model) {
  std::vector<double> chances(found.source.size());
  for (const State state : states_below(model.states.size())) {
    if (model.infectious(state))
      std::ranges::transform(chances, found.in_state[state], chances.begin(), std::plus());
  }
  return chances;
}

std::vector<double> test_information(std::span<const double> infectious, const Observations& data) {
  const auto entropy = [](double chance) {
    return chance > 0 && chance < 1
               ? -chance * std::log2(chance) - (1 - chance) * std::log2(1 - chance)
               : 0;
  };
  std::vector<double> bits(infectious.size());
  std::ranges::transform(infectious, bits.begin(), [&](double chance) {
    const double told = entropy(std::lerp(1 - data.specificity, data.sensitivity, chance)) -
                        std::lerp(entropy(data.specificity), entropy(data.sensitivity), chance);
    return told > 1e-12 ? told : 0;
  });
  return bits;
}

}  // namespace netspread
