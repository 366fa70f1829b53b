// Expected numbers of nodes in each state over time.
#pragma once

#include <optional>
#include <vector>

#include "base/control.hpp"
#include "base/table.hpp"
#include "model/initial_conditions.hpp"
#include "network/attributes.hpp"
#include "theory/mean_field/equations.hpp"

namespace netspread {

struct TimeGrid {
  std::optional<double> until;  // without it, until nothing changes any more
  std::optional<double> every;  // without it, a spacing that suits the length
  std::vector<double> times;    // rising from 0 or later; if given, they replace both
};

struct PredictedCurves {
  std::vector<double> times;
  /// [point][part * states + state]. Part 0 is the whole network, and part g + 1 is group g.
  std::vector<std::vector<double>> counts;
  double peak = 0;  // of the infectious, also between points
  double peak_time = 0;
  Probabilities at_end;
  std::vector<double> ever_infected;  // for each node
};

/// `groups` may be empty. No class of the equations may span two of them.
PredictedCurves follow(Equations& equations, const Groups& groups, const TimeGrid& grid,
                       Control& control);

/// Nodes of one group, with the same parameters and the same chances at the start.
Classes alike_nodes(const Process& process, const Groups& groups, const Probabilities& start);

/// The individual-based curves at the times of a simulation, to lay over it. Throws InputError for
/// a model that has none, and NotConverged.
PredictedCurves individual_curves(const Process& process, const InitialConditions& starts,
                                  const Groups& groups, std::vector<double> times,
                                  Control& control);

/// In the layout of a simulation's `series`. Only the mean is known.
Table predicted_series(const Process& process, const Groups& groups, const PredictedCurves& curves);

}  // namespace netspread
