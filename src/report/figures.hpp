#pragma once

#include "report/output.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Adds the entries, the cost of each status, the firings of each policy and the infections in each
/// layer: to the summary, and as columns to the table of runs.
void report_figures(const Plan& plan, const Outcomes& outcomes, Output& output);

/// The same for a person, from the summary. Empty without policies or layers.
std::string figures_text(const Json& summary);

}  // namespace netspread
