#pragma once

#include "report/output.hpp"
#include "simulate/ensemble.hpp"
#include "simulate/spread.hpp"

namespace netspread {

/// The summary, text and tables of `simulate`.
Output report_simulation(const Plan& plan, const Ensemble& ensemble, NodeId major_threshold,
                         Warnings& warnings);

Json spread_json(const Spread& spread);

}  // namespace netspread
