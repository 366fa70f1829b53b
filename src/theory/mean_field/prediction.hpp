#pragma once

#include <optional>
#include <string>
#include <vector>

#include "theory/mean_field/curves.hpp"
#include "theory/stationary/fixed_points.hpp"

namespace netspread {

enum class Approximation {
  quenched,       // individual-based mean field, or NIMFA
  heterogeneous,  // degree-based mean field
  pair,
  message_passing,
  well_mixed,
};
inline constexpr std::array<std::string_view, 5> approximation_names = {
    "individual", "degree", "pair", "message-passing", "well-mixed"};

/// Trial runs, against which equations were held.
struct PredictionCheck {
  std::uint32_t runs = 0;
  double by_equations = NAN;  // ever infected; NaN if they could not be solved
  bool agrees = false;        // if not, the prediction is the mean of the runs
  double se = 0;              // of that mean number ever infected
  bool was_tried = true;      // the equations, which is no use where only some outbreaks take off
  bool is_from_small_beginnings = false;  // so that the runs had to start more nodes
  double lasting = NAN;  // the share of runs that still have cases once they have settled
};

struct Prediction {
  PredictedCurves curves;
  std::optional<Probabilities> stationary;  // if the model can go on for ever, and it was found
  std::vector<FixedPoint> fixed_points;     // of the well-mixed method
  Approximation method = Approximation::quenched;
  std::optional<PredictionCheck> check;
};

/// Refuses a method that can't serve the model.
Prediction predict(Approximation method, const Process& process, const InitialConditions& starts,
                   const Groups& groups, const TimeGrid& grid, Context& context);

}  // namespace netspread
