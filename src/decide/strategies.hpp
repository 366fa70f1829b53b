// Sets a choice of nodes beside the usual rules, by simulating each at a few budgets.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "simulate/engines/engines.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/statistics.hpp"

namespace netspread {

/// What is to be compared.
struct StrategyComparison {
  std::vector<NodeId> budgets;  // rising; the last is the user's
  std::vector<std::string> rules;
  const EngineInfo* engine = nullptr;

  NodeId budget() const { return budgets.back(); }
};

/// The nodes ever infected, over fresh runs, once `budget` nodes are chosen.
struct Evaluation {
  NodeId budget = 0;
  Statistics size;
  std::optional<Interval> interval;  // 95%, of the mean; a single run has none
  double r0 = NAN;                   // for immunization
};

/// One way of choosing, and how it did.
struct Strategy {
  std::string name;
  std::vector<NodeId> nodes;            // best first; a smaller budget takes the first few
  std::vector<Evaluation> evaluations;  // one for each budget
  std::vector<double> sizes;            // of each run at the last budget
};

/// The choice of each rule, not yet tried.
std::vector<Strategy> choose_by_rules(const std::vector<std::string>& rules, const Plan& plan,
                                      NodeId budget, Context& context);

/// Simulates each strategy at each budget, with its nodes starting in `state`.
void try_strategies(std::span<Strategy> strategies, const StrategyComparison& comparison,
                    const Plan& plan, State state, Control& control);

/// Refuses to leave a random choice too few nodes.
InitialConditions with_nodes(InitialConditions starts, std::span<const NodeId> nodes, State state);

/// `chosen` and then each rule's choice, simulated with those nodes starting in `state`, which may
/// be a branch.
std::vector<Strategy> compare_strategies(const StrategyComparison& comparison, const Plan& plan,
                                         State state, std::vector<NodeId> chosen, Context& context);

/// The outcomes of the plan as it stands.
Strategy try_nobody(const StrategyComparison& comparison, const Plan& plan, Control& control);

/// The nodes that start susceptible in every run but for random draws.
std::vector<NodeId> open_nodes(const Plan& plan);

}  // namespace netspread
