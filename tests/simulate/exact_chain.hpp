// The discrete-time process on a tiny network, worked out by listing every history. It is slow and
// literal, and shares no code with the engines.
#pragma once

#include <map>
#include <vector>

#include "simulate/plan.hpp"

namespace netspread::test {

struct ExactLaw {
  /// The chance of each row of the runs table: ever_infected, peak, peak_time, end_time, finals.
  std::map<std::vector<int>, double> rows;
  /// For each node, the chance of each state at the end, and last of having been infected.
  std::vector<std::vector<double>> nodes;
  /// The mean count of each state at each step.
  std::vector<std::vector<double>> means;
};

/// Needs fixed starts, an `until`, and at most 8 nodes.
ExactLaw enumerate_chain(const Plan& plan);

}  // namespace netspread::test
