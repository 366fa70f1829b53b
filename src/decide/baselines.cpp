#include "decide/baselines.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "network/measures/measures.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t fewest_path_sources = 100;

/// Each source of betweenness costs a pass over the network.
std::uint64_t affordable_path_sources(const Network& network) {
  return 1'000'000'000 / (std::uint64_t{network.out.arc_count()} + network.node_count());
}

/// A random node names a random one of those that could infect it, over and over (acquaintance
/// immunization, [Cohen2003]). The order of first naming is a race of exponential clocks, which
/// takes one pass.
std::vector<double> acquaintance_scores(const Network& network, Random random) {
  std::vector<double> scores(network.node_count());
  const Adjacency& in = network.in();
  for (NodeId asked = 0; asked < scores.size(); ++asked) {
    for (const NodeId named : in[asked]) scores[named] += 1.0 / in.degree(asked);
  }
  for (double& score : scores) score = score > 0 ? score / random.exponential() : -random.uniform();
  return scores;
}

std::vector<double> rule_scores(std::string_view rule, const Network& network, Context& context) {
  if (rule == "degree") return measure(network, "degree", context);
  if (rule == "betweenness") {
    std::uint64_t sources = affordable_path_sources(network);
    if (sources >= network.node_count()) return measure(network, "betweenness", context);
    sources = std::clamp<std::uint64_t>(sources, fewest_path_sources, 1000);
    return measure(network, fmt::format("sampled-betweenness:{}", sources), context);
  }
  Random random(context.seed(), fmt::format("{} rule", rule));
  if (rule == "acquaintance") return acquaintance_scores(network, random);
  std::vector<double> scores(network.node_count());
  for (double& score : scores) score = random.uniform();
  return scores;
}

}  // namespace

std::vector<NodeId> choose_by_rule(std::string_view rule, const Network& network,
                                   std::vector<NodeId> candidates, NodeId count, Context& context) {
  if (count == 0) return {};
  return highest_scoring(std::move(candidates), rule_scores(rule, network, context), count);
}

bool betweenness_is_affordable(const Network& network) {
  return affordable_path_sources(network) >= fewest_path_sources;
}

std::vector<NodeId> highest_scoring(std::vector<NodeId> candidates, std::span<const double> scores,
                                    std::size_t count) {
  const auto end =
      candidates.begin() + static_cast<std::ptrdiff_t>(std::min(count, candidates.size()));
  std::partial_sort(candidates.begin(), end, candidates.end(), [&](NodeId a, NodeId b) {
    return scores[a] != scores[b] ? scores[a] > scores[b] : a < b;
  });
  return {candidates.begin(), end};
}

}  // namespace netspread
