// When interventions and policies act, for the charts over time.
#pragma once

#include "report/output.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// Adds a row above the chart for each measure that acts within its times, and explains them.
void mark_measures(const Plan& plan, const Output& output, Chart& chart);

}  // namespace netspread
