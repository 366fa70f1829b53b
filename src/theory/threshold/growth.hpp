#pragma once

#include <span>

#include "base/control.hpp"
#include "theory/threshold/finding.hpp"
#include "theory/threshold/invasion.hpp"

namespace netspread {

/// How fast a small outbreak grows in mean field: a factor per step in discrete time, and a rate in
/// continuous time. `immune` and `r0` are those of NextGeneration. Throws NotConverged.
Finding early_growth(const Invasion& invasion, std::span<const double> immune, double r0,
                     const Control& control);

}  // namespace netspread
