#pragma once

#include "report/output.hpp"
#include "simulate/statistics/log_tables.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Adds the event log to a simulation's output.
void report_log(const Plan& plan, LogTables tables, Output& output);

/// Adds the quasi-stationary state, beside the mean-field `r0`.
void report_stationary(const Plan& plan, const Outcomes& outcomes, double r0, Output& output);

}  // namespace netspread
