#include "decide/strategies.hpp"

#include <algorithm>
#include <span>

#include "base/text.hpp"
#include "decide/baselines.hpp"
#include "decide/comparison.hpp"
#include "simulate/simulator.hpp"

namespace netspread {
namespace {

InitialConditions with_nodes(InitialConditions starts, std::span<const NodeId> nodes, State state) {
  std::vector<State>& fixed = starts.fixed;
  for (const NodeId node : nodes) fixed[node] = state;
  for (InitialConditions::Draw& draw : starts.draws) {
    NodeSelector& selector = draw.selector;
    std::erase_if(selector.candidates, [&](NodeId node) { return fixed[node] != 0; });
    if (selector.candidates.size() >= selector.count) continue;
    refuse(
        "{}: it needs {}, but a choice of {} leaves it only {}; name the nodes, or lower --budget",
        selector.where, counted(selector.count, "node"), nodes.size(), selector.candidates.size());
  }
  return starts;
}

/// Simulates one list of nodes after another, on the same prepared engine.
class StrategyEvaluator {
 public:
  StrategyEvaluator(const Plan& plan, const EngineInfo* engine, Control& control)
      : starts_(plan.starts), control_(control) {
    Plan outcomes_only = plan;
    outcomes_only.detail = Detail::outcomes;
    simulator_.rebind(std::move(outcomes_only), engine);
  }

  Strategy try_nodes(std::string name, std::vector<NodeId> nodes,
                     const std::vector<NodeId>& budgets, State state) {
    Strategy strategy{std::move(name), std::move(nodes)};
    for (const NodeId budget : budgets) {
      simulator_.set_initial_conditions(
          with_nodes(starts_, std::span(strategy.nodes).first(budget), state));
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
  const InitialConditions& starts_;
  Control& control_;
  Simulator simulator_;
};

}  // namespace

std::vector<NodeId> open_nodes(const Plan& plan) {
  return plan.starts.fixed_in(only(0));
}

std::vector<Strategy> compare_strategies(const StrategyComparison& comparison, const Plan& plan,
                                         State state, std::vector<NodeId> chosen,
                                         Context& context) {
  StrategyEvaluator evaluator(plan, comparison.engine, context.control);
  std::vector<Strategy> strategies = {
      evaluator.try_nodes("chosen", std::move(chosen), comparison.budgets, state)};
  for (const std::string& rule : comparison.rules) {
    auto nodes =
        choose_by_rule(rule, plan.network(), open_nodes(plan), comparison.budget(), context);
    strategies.push_back(evaluator.try_nodes(rule, std::move(nodes), comparison.budgets, state));
  }
  return strategies;
}

Strategy try_nobody(const StrategyComparison& comparison, const Plan& plan, Control& control) {
  return StrategyEvaluator(plan, comparison.engine, control).try_nodes("nobody", {}, {0}, 0);
}

}  // namespace netspread
