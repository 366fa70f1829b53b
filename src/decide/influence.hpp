#pragma once

#include <cstdint>
#include <vector>

#include <algorithm>
#include "simulate/plan.hpp"

namespace netspread {

/// The chance that both bounds of an Influence hold.
inline constexpr double influence_confidence = 0.999;

struct Influence {
  std::vector<NodeId> nodes;  // best first
  double at_least = 0;        // their mean reach
  double best_at_most = 0;    // that of any set of their number
  std::uint64_t samples = 0;  // that they were chosen on

  double ratio() const { return std::min(1.0, at_least / best_at_most); }
};

/// The starts of greatest mean reach, to within a ratio of 1 - 1/e - epsilon. Warns if memory runs
/// out before that is proved. The same on any number of threads.
Influence choose_starts(const Plan& plan, NodeId budget, double epsilon, Context& context);

}  // namespace netspread
