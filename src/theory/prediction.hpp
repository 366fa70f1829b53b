#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/job.hpp"
#include "theory/curves.hpp"
#include "theory/fixed_points.hpp"

namespace netspread {

struct Prediction {
  PredictedCurves curves;
  std::optional<Chances> stationary;     // if the model can go on for ever, and it was found
  std::vector<FixedPoint> fixed_points;  // of the well-mixed method
};

/// The default first.
std::vector<std::string> prediction_methods();

/// Refuses a method that can't serve the model.
Prediction predict(const std::string& method, const Process& process, const Starts& starts,
                   const Groups& groups, const TimeGrid& grid, Job& job);

}  // namespace netspread
