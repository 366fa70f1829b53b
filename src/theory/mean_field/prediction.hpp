#pragma once

#include <optional>
#include <string>
#include <vector>

#include "theory/mean_field/curves.hpp"
#include "theory/stationary/fixed_points.hpp"

namespace netspread {

struct Prediction {
  PredictedCurves curves;
  std::optional<Probabilities> stationary;  // if the model can go on for ever, and it was found
  std::vector<FixedPoint> fixed_points;     // of the well-mixed method
};

enum class Approximation {
  quenched,       // individual-based mean field, or NIMFA
  heterogeneous,  // degree-based mean field
  pair,
  message_passing,
  well_mixed,
};

/// Refuses a method that can't serve the model.
Prediction predict(Approximation method, const Process& process, const InitialConditions& starts,
                   const Groups& groups, const TimeGrid& grid, Context& context);

}  // namespace netspread
