// The options of `immunize` and `influence`.
#pragma once

#include "decide/strategies.hpp"
#include "options/job.hpp"
#include "options/option.hpp"

namespace netspread {

/// --points, --until, --runs, --run-seed and --engine.
OptionList strategy_options();

/// Reads --budget, which must be from `least` to `most`, --points, --engine, and --rules among
/// `known`.
StrategyComparison read_strategy_comparison(const Plan& plan, NodeId least, NodeId most,
                                            const std::vector<std::string>& known, Job& job);

/// Reads a plan whose model has an immune state. Refuses a model without an r0.
Plan read_immunization_plan(const Network& network, Job& job);

/// Reads a plan in which nobody starts infected. Refuses one that choose_starts() can't serve.
Plan read_influence_plan(const Network& network, Job& job);

}  // namespace netspread
