#pragma once

#include "theory/mean_field/prediction.hpp"

namespace netspread {

/// By the most accurate equations that serve, if trial runs bear them out; else the mean of runs.
Prediction predict_with_check(const Process& process, const InitialConditions& starts,
                              const Groups& groups, const TimeGrid& grid, Context& context);

}  // namespace netspread
