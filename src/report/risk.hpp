// The nodes most at risk, in words and as a chart. A simulation claims no more than its runs show.
#pragma once

#include <string>

#include "report/output.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// A paragraph on a simulation's tables, or nothing.
std::string risk_text(const Plan& plan, const Output& output);
std::string predicted_risk_text(const Model& model, const InitialConditions& starts,
                                const Output& output);

/// `starts` are a simulation's fixed ones, and empty for a prediction. Nothing if nobody is at
/// risk.
std::optional<Chart> risk_chart(const Model& model, std::span<const State> starts,
                                const Output& output);

}  // namespace netspread
