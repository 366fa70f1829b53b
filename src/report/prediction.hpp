#pragma once

#include <string>

#include "report/output.hpp"
#include "theory/mean_field/prediction.hpp"

namespace netspread {

/// The summary, text and tables of `predict`.
Output report_prediction(const Process& process, const InitialConditions& starts,
                         const Groups& groups, const TimeGrid& grid, const Prediction& prediction);

}  // namespace netspread
