#pragma once

#include "decide/strategies.hpp"

namespace netspread {

/// The nodes whose immunity leaves the fewest cases, and then the rules of the comparison, all
/// tried on fresh runs. `lowest_r0` is one of the lists that it chooses from.
std::vector<Strategy> immunize_for_fewest_cases(const Plan& plan,
                                                const StrategyComparison& comparison,
                                                std::vector<NodeId> lowest_r0, Context& context);

}  // namespace netspread
