#pragma once

#include "report/output.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Adds the event log or the quasi-stationary state to a simulation's output, if the plan has one.
void report_observations(const Plan& plan, const Outcomes& outcomes, Control& control,
                         Output& output);

}  // namespace netspread
