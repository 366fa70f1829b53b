#include "decide/strategies.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/text.hpp"
#include "decide/baselines.hpp"
#include "decide/comparison.hpp"
#include "simulate/simulator.hpp"
#include "theory/arrivals.hpp"

namespace netspread {
namespace {

void recount(NodeSelector& by_chance, const NodeValues& chances) {
  double mean = 0;
  for (const NodeId node : by_chance.candidates) mean += chances[node];
  by_chance.count = static_cast<NodeId>(std::ceil(mean - 1e-6));
}

/// Each arrival takes its share of the nodes that the ones before it have left.
InitialConditions with_branching_nodes(InitialConditions starts, std::span<const NodeId> nodes,
                                       std::vector<Arrival> arrivals) {
  NodeValues left(0.0);
  for (std::size_t i = arrivals.size(); i-- > 0;) {
    NodeValues& chances = arrivals[i].probability;
    left = left.combined(chances, std::plus());
    chances =
        chances.combined(left, [](double own, double all) { return all > 0 ? own / all : 0; });
  }
  for (const Arrival& arrival : arrivals) {
    NodeSelector selector{.kind = NodeSelector::Kind::random,
                          .candidates = {nodes.begin(), nodes.end()},
                          .chances = arrival.probability};
    std::ranges::sort(selector.candidates);
    recount(selector, arrival.probability);
    starts.draws.push_back({std::move(selector), arrival.state});
  }
  return starts;
}

/// Simulates one list of nodes after another, on the same prepared engine.
class StrategyEvaluator {
 public:
  StrategyEvaluator(const Plan& plan, const EngineInfo* engine, Control& control)
      : process_(plan.process), starts_(plan.starts), control_(control) {
    Plan outcomes_only = plan;
    outcomes_only.detail = Detail::outcomes;
    simulator_.load(std::move(outcomes_only), engine);
  }

  Strategy try_nodes(std::string name, std::vector<NodeId> nodes,
                     const std::vector<NodeId>& budgets, State state) {
    Strategy strategy{std::move(name), std::move(nodes)};
    for (const NodeId budget : budgets) {
      const auto chosen = std::span(strategy.nodes).first(budget);
      simulator_.set_initial_conditions(
          is_branch(state) ? with_branching_nodes(starts_, chosen, arrivals_at(process_, state))
                           : with_nodes(starts_, chosen, state));
      const Ensemble ensemble = simulator_.run(control_);
      strategy.sizes.clear();
      for (const auto& row : ensemble.outcomes.rows) strategy.sizes.push_back(row.ever_infected);
      auto interval = difference_interval(strategy.sizes, {0, 0});  // Student's, against a constant
      if (interval) interval->low = std::max(interval->low, 0.0);
      strategy.evaluations.push_back({budget, statistics_of(strategy.sizes), interval});
    }
    return strategy;
  }

 private:
  const Process& process_;
  const InitialConditions& starts_;
  Control& control_;
  Simulator simulator_;
};

}  // namespace

InitialConditions with_nodes(InitialConditions starts, std::span<const NodeId> nodes, State state) {
  std::vector<State>& fixed = starts.fixed;
  for (const NodeId node : nodes) fixed[node] = state;
  for (InitialConditions::Draw& draw : starts.draws) {
    NodeSelector& selector = draw.selector;
    std::erase_if(selector.candidates, [&](NodeId node) { return fixed[node] != 0; });
    if (selector.chances) recount(selector, *selector.chances);
    if (selector.candidates.size() >= selector.count) continue;
    refuse(
        "{}: it needs {}, but a choice of {} leaves it only {}; name the nodes, or lower --budget",
        selector.where, counted(selector.count, "node"), nodes.size(), selector.candidates.size());
  }
  return starts;
}

std::vector<NodeId> open_nodes(const Plan& plan) {
  return plan.starts.fixed_in(only(0));
}

std::vector<Strategy> choose_by_rules(const std::vector<std::string>& rules, const Plan& plan,
                                      NodeId budget, Context& context) {
  std::vector<Strategy> strategies;
  strategies.reserve(rules.size());
  for (const std::string& rule : rules)
    strategies.push_back(
        {rule, choose_by_rule(rule, plan.network(), open_nodes(plan), budget, context)});
  return strategies;
}

void try_strategies(std::span<Strategy> strategies, const StrategyComparison& comparison,
                    const Plan& plan, State state, Control& control) {
  StrategyEvaluator evaluator(plan, comparison.engine, control);
  for (Strategy& each : strategies)
    each = evaluator.try_nodes(each.name, each.nodes, comparison.budgets, state);
}

std::vector<Strategy> compare_strategies(const StrategyComparison& comparison, const Plan& plan,
                                         State state, std::vector<NodeId> chosen,
                                         Context& context) {
  std::vector<Strategy> strategies =
      choose_by_rules(comparison.rules, plan, comparison.budget(), context);
  strategies.insert(strategies.begin(), {"chosen", std::move(chosen)});
  try_strategies(strategies, comparison, plan, state, context.control);
  return strategies;
}

Strategy try_nobody(const StrategyComparison& comparison, const Plan& plan, Control& control) {
  return StrategyEvaluator(plan, comparison.engine, control).try_nodes("nobody", {}, {0}, 0);
}

}  // namespace netspread
