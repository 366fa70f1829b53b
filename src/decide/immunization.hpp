#pragma once

#include <optional>
#include <vector>

#include "decide/strategies.hpp"

namespace netspread {

enum class Objective { cases, r0 };

struct Immunization {
  std::vector<Strategy> strategies;               // the chosen nodes, then the rules
  Strategy nobody;                                // on runs that are independent of the others
  std::optional<std::vector<NodeId>> containing;  // the fewest nodes found that bring r0 below 1
  double r0_if_all = 0;                           // with everyone immunized who can be
  std::string caveat;                             // as in EpidemicThreshold
};

/// How many nodes can be immunized, leaving room for the plan's random starts.
NodeId most_to_immunize(const Plan& plan);

/// Chooses whom to immunize, and measures the effect. Refuses an infinite r0.
Immunization immunize(const Plan& plan, const StrategyComparison& comparison, Objective objective,
                      Context& context);

}  // namespace netspread
