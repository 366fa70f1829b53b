// What `--infect each` adds to the result of a simulation.
#pragma once

#include "decide/spreading_power.hpp"
#include "report/output.hpp"

namespace netspread {

/// Adds the summary's `spreading_power`; and, if there is a table of nodes, columns, text and
/// charts.
void report_spreading_power(const Plan& plan, const SpreadingPower& power, Context& context,
                            Output& output);

}  // namespace netspread
