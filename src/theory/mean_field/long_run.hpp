// The state in which runs settle, where the infection lasts.
#pragma once

#include "theory/mean_field/trial_runs.hpp"

namespace netspread {

/// Ever longer runs, from this length on, until they settle. Nothing if that is not quickly had.
/// `risks` are the nodes' by the equations, or empty.
std::optional<TrialRuns> settled_runs(const Process& process, const InitialConditions& starts,
                                      double until, const std::vector<double>& risks,
                                      Control& control);

/// Each node's chances at the end of the runs that still have cases; or of all, if none has.
Probabilities stationary_of(const TrialRuns& settled);

bool bears_out(const TrialRuns& settled, const Probabilities& stationary, const Model& model,
               const Groups& groups);

}  // namespace netspread
