// No one way of choosing is best on every network, so several lists race on runs of their own.
#include "decide/fewest_cases.hpp"

#include "decide/baselines.hpp"
#include "decide/comparison.hpp"
#include "decide/transmission_trees.hpp"

namespace netspread {
namespace {

double cases_left_by(const Strategy& strategy) {
  return strategy.evaluations.back().size.mean;
}

class ListRace {
 public:
  ListRace(const Plan& plan, NodeId budget, Control& control)
      : plan_(plan), budget_(budget), control_(control) {
    plan_.seed = Random(plan.seed, "race of lists").next();
    const double size = plan.network().out.arc_count() + 10.0 * plan.network().node_count();
    const double affordable = (plan.process.time == Time::discrete ? 4e8 : 1e8) / size;
    plan_.runs = static_cast<std::uint32_t>(std::clamp(affordable, 32.0, 1024.0));
  }

  void enter(std::optional<std::vector<NodeId>> nodes) {
    if (!nodes) return;
    Strategy entrant{"chosen", std::move(*nodes)};
    try {
      try_strategies({&entrant, 1}, {{budget_}}, plan_, *plan_.process.model.immune, control_);
    } catch (const InputError&) {
      if (leader_) return;  // It may leave a random start no nodes.
      throw;
    }
    if (!leader_ || cases_left_by(entrant) < cases_left_by(*leader_)) leader_ = std::move(entrant);
  }

  const std::vector<NodeId>& leader() const { return leader_->nodes; }

 private:
  Plan plan_;
  NodeId budget_;
  Control& control_;
  std::optional<Strategy> leader_;
};

/// The race is the same whichever of them the comparison shows.
std::vector<std::string> racing_rules(const Network& network,
                                      const StrategyComparison& comparison) {
  std::vector<std::string> rules = {"degree", "betweenness", "acquaintance", "random"};
  if (!betweenness_is_affordable(network) &&
      std::ranges::count(comparison.rules, "betweenness") == 0)
    std::erase(rules, "betweenness");
  return rules;
}

/// All the open contacts of the named starts, if the budget covers them, and then the `others`.
std::optional<std::vector<NodeId>> ring_around_starts(const Plan& plan,
                                                      const std::vector<NodeId>& others) {
  std::vector<bool> is_taken(plan.network().node_count());
  std::vector<NodeId> ring;
  const auto take = [&](NodeId node) {
    if (plan.starts.fixed[node] == 0 && !is_taken[node]) ring.push_back(node);
    is_taken[node] = true;
  };
  for (const NodeId start : plan.starts.fixed_in(plan.process.model.infected_states))
    std::ranges::for_each(plan.network().out[start], take);
  if (ring.empty() || ring.size() > others.size()) return std::nullopt;
  std::ranges::for_each(others, take);
  ring.resize(others.size());
  return ring;
}

/// The race may have been too short to see a difference that the user's own runs show.
void yield_to_better_rule(std::vector<Strategy>& strategies) {
  const Strategy& best = *std::ranges::min_element(strategies, {}, cases_left_by);
  const auto excess = paired_difference_interval(strategies[0].sizes, best.sizes);
  if (!excess || excess->low <= 0) return;
  strategies[0] = Strategy(best);
  strategies[0].name = "chosen";
}

}  // namespace

std::vector<Strategy> immunize_for_fewest_cases(const Plan& plan,
                                                const StrategyComparison& comparison,
                                                std::vector<NodeId> lowest_r0, Context& context) {
  const NodeId budget = comparison.budget();
  std::vector<Strategy> strategies =
      choose_by_rules(racing_rules(plan.network(), comparison), plan, budget, context);
  ListRace race(plan, budget, context.control);
  race.enter(std::move(lowest_r0));
  for (const Strategy& rule : strategies) race.enter(rule.nodes);
  const std::vector<NodeId> half(race.leader().begin(), race.leader().begin() + budget / 2);
  race.enter(cut_transmission_trees(plan, {}, budget, context.control));
  if (!half.empty()) race.enter(cut_transmission_trees(plan, half, budget, context.control));
  race.enter(ring_around_starts(plan, race.leader()));

  std::erase_if(strategies, [&](const Strategy& rule) {
    return std::ranges::count(comparison.rules, rule.name) == 0;
  });
  strategies.insert(strategies.begin(), {"chosen", race.leader()});
  try_strategies(strategies, comparison, plan, *plan.process.model.immune, context.control);
  yield_to_better_rule(strategies);
  return strategies;
}

}  // namespace netspread
