#pragma once

#include "report/output.hpp"
#include "simulate/simulator.hpp"
#include "simulate/statistics/statistics.hpp"

namespace netspread {

/// The summary, text and tables of `simulate`. The text needs Detail::nodes.
Output report_simulation(const Plan& plan, const Ensemble& ensemble, Warnings& warnings,
                         const std::string& time_unit = "");

Json statistics_json(const Statistics& statistics);

}  // namespace netspread
