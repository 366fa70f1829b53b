// Sets a choice of nodes beside the usual rules, by simulating each at a few budgets.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/job.hpp"
#include "simulate/plan.hpp"
#include "simulate/spread.hpp"

namespace netspread {

/// What is to be compared.
struct Contest {
  std::vector<NodeId> budgets;  // rising; the last is the user's
  std::vector<std::string> rules;
  std::string engine;

  NodeId budget() const { return budgets.back(); }
};

/// The nodes ever infected, over fresh runs, once `budget` nodes are chosen.
struct Showing {
  NodeId budget = 0;
  Spread size;
  std::optional<Interval> interval;  // 95%, of the mean; a single run has none
  double r0 = NAN;                   // for immunization
};

/// One way of choosing, and how it did.
struct Contender {
  std::string name;
  std::vector<NodeId> nodes;      // best first; a smaller budget takes the first few
  std::vector<Showing> showings;  // one for each budget
  std::vector<double> sizes;      // of each run at the last budget
};

/// --points, --until, --runs, --run-seed and --engine.
OptionList contest_options();

/// Reads --budget, which must be from `least` to `most`, --points, --engine, and --rules among
/// `known`.
Contest read_contest(const Plan& plan, NodeId least, NodeId most,
                     const std::vector<std::string>& known, Job& job);

/// `chosen` and then each rule's choice, simulated with those nodes starting in `state`.
std::vector<Contender> hold_contest(const Contest& contest, const Plan& plan, State state,
                                    std::vector<NodeId> chosen, Job& job);

/// Simulates one list at each budget.
Contender try_nodes(std::string name, std::vector<NodeId> nodes, const Contest& contest,
                    const Plan& plan, State state, Control& control);

/// The nodes that start susceptible in every run but for random draws.
std::vector<NodeId> open_nodes(const Plan& plan);

}  // namespace netspread
