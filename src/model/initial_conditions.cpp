#include "model/initial_conditions.hpp"

#include <algorithm>

#include <cstring>
#include "base/text.hpp"

namespace netspread {
namespace {

void place_named(const InitialConditions::Draw& wish, InitialConditions& starts, const Model& model,
                 const Network& network) {
  for (const NodeId node : wish.selector.candidates) {
    const State before = std::exchange(starts.fixed[node], wish.state);
    if (before == 0 || before == wish.state) continue;
    refuse("{}: the node {} is also named to start {}; take it out of one list",
           wish.selector.where, quote(network.labels[node]),
           before == model.immune ? "immune" : "in " + model.states[before]);
  }
}

void keep_draw(InitialConditions::Draw wish, InitialConditions& starts) {
  NodeSelector& selector = wish.selector;
  if (!starts.fixed_in(~only(0)).empty()) {
    std::erase_if(selector.candidates, [&](NodeId node) { return starts.fixed[node] != 0; });
  }
  if (selector.chances) return starts.draws.push_back(std::move(wish));
  std::size_t free_count = selector.candidates.size();
  for (const InitialConditions::Draw& earlier : starts.draws) {
    if (earlier.selector.chances) continue;
    const auto& others = earlier.selector.candidates;
    if (std::includes(selector.candidates.begin(), selector.candidates.end(), others.begin(),
                      others.end())) {
      free_count -= std::min<std::size_t>(earlier.selector.count, free_count);
    }
  }
  if (free_count < selector.count) selector.refuse_shortage(free_count);
  if (selector.count > 0) starts.draws.push_back(std::move(wish));
}

/// Whether earlier draws could take so many of its candidates that a draw falls short.
bool may_fall_short(const InitialConditions& starts) {
  std::size_t taken = 0;
  for (const InitialConditions::Draw& draw : starts.draws) {
    if (draw.selector.chances) continue;
    taken += draw.selector.count;
    if (taken > draw.selector.candidates.size()) return true;
  }
  return false;
}

/// Where draws overlap in part, a shortage is a matter of chance. Trials with a seed of their own
/// refuse it for every command alike.
void try_draws(const InitialConditions& starts, const Control& control) {
  if (!may_fall_short(starts)) return;
  const std::size_t trials = std::clamp<std::size_t>(10'000'000 / starts.fixed.size(), 2, 1000);
  Random random(0, "trial starts");
  for (std::size_t trial = 0; trial < trials; ++trial) {
    control.check();
    starts.drawn(random);
  }
}

}  // namespace

std::vector<State> InitialConditions::drawn(Random& random) const {
  std::vector<State> states = fixed;
  draw(random, [&](NodeId node, State state) {
    if (states[node] != 0) return false;
    states[node] = state;
    return true;
  });
  return states;
}

std::vector<NodeId> InitialConditions::fixed_in(StateSet states) const {
  static constexpr std::array<State, 256> zeros{};
  std::vector<NodeId> nodes;
  for (std::size_t first = 0; first < fixed.size(); first += zeros.size()) {
    const std::size_t count = std::min(zeros.size(), fixed.size() - first);
    if (!contains(states, 0) && std::memcmp(&fixed[first], zeros.data(), count) == 0) continue;
    for (auto node = static_cast<NodeId>(first); node < first + count; ++node) {
      if (contains(states, fixed[node])) nodes.push_back(node);
    }
  }
  return nodes;
}

std::vector<NodeId> InitialConditions::counts(std::size_t state_count) const {
  std::vector<NodeId> count(state_count);
  const std::vector<NodeId> placed = fixed_in(~only(0));
  count[0] = static_cast<NodeId>(fixed.size() - placed.size());
  for (const NodeId node : placed) ++count[fixed[node]];
  for (const auto& [selector, state] : draws) {
    const NodeId taken = std::min(selector.count, count[0]);
    count[state] += taken;
    count[0] -= taken;
  }
  return count;
}

std::vector<std::vector<double>> InitialConditions::chances(std::size_t state_count) const {
  std::vector<std::vector<double>> chance(state_count, std::vector<double>(fixed.size()));
  for (NodeId node = 0; node < fixed.size(); ++node) chance[fixed[node]][node] = 1;
  for (const auto& [selector, state] : draws) {
    double free_count = 0;
    for (const NodeId node : selector.candidates) free_count += chance[0][node];
    for (const NodeId node : selector.candidates) {
      const double share =
          selector.chances ? (*selector.chances)[node] : std::min(1.0, selector.count / free_count);
      chance[state][node] += share * chance[0][node];
      chance[0][node] *= 1 - share;
    }
  }
  return chance;
}

InitialConditions place_initial_conditions(std::vector<InitialConditions::Draw> wishes,
                                           const Model& model, const Network& network,
                                           const Control& control) {
  InitialConditions starts{.fixed = std::vector<State>(network.node_count())};
  const auto is_free = [&](NodeId node) { return starts.fixed[node] == 0; };
  for (const InitialConditions::Draw& wish : wishes) {
    if (wish.selector.kind == NodeSelector::Kind::named) place_named(wish, starts, model, network);
  }
  for (const InitialConditions::Draw& wish : wishes) {
    if (wish.selector.kind != NodeSelector::Kind::ranked) continue;
    for (const NodeId node : wish.selector.best(is_free)) starts.fixed[node] = wish.state;
  }
  // Chances come last, so that they can't leave a count short.
  std::ranges::stable_partition(wishes, [](const auto& wish) { return !wish.selector.chances; });
  for (InitialConditions::Draw& wish : wishes) {
    if (wish.selector.kind == NodeSelector::Kind::random) keep_draw(std::move(wish), starts);
  }
  try_draws(starts, control);
  return starts;
}

}  // namespace netspread
