// The law of a memoryless process on a tiny network, under conditions that change, worked out by
// listing every state. It is slow and literal, and shares no code with the engines.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "simulate/plan.hpp"

namespace netspread::test {

/// A test's own account of what its options mean. All changes fall on multiples of Plan::every.
struct Conditions {
  struct Move {
    double time;
    NodeId node;
    State to;
  };
  using OfArc = std::function<double(NodeId source, NodeId target, double time)>;

  OfArc contact_factor = [](NodeId, NodeId, double) { return 1; };
  OfArc induced = [](NodeId, NodeId, double) { return 1; };  // multiplies the weight
  std::function<double(NodeId, double)> exit_factor = [](NodeId, double) { return 1; };
  std::vector<Move> moves;  // of susceptible nodes
};

struct SolvedLaw {
  /// The chance of each outcome: ever_infected, peak, and then the state counts at the end.
  std::map<std::vector<int>, double> outcomes;
  /// For each node, the chance of each state at the end, and last of having been infected.
  std::vector<std::vector<double>> nodes;
  /// The mean count of each state at each tick.
  std::vector<std::vector<double>> means;
};

/// Needs fixed starts, an `until`, and at most 8 nodes. In discrete time, contacts must not
/// compete.
SolvedLaw solve_master_equation(const Plan& plan, const Conditions& conditions);

}  // namespace netspread::test
