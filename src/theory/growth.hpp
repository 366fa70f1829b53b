#pragma once

#include <span>

#include "base/control.hpp"
#include "model/process.hpp"
#include "theory/finding.hpp"

namespace netspread {

/// How fast a small outbreak grows in mean field: a factor per step in discrete time, and a rate in
/// continuous time. `removed` and `r0` are those of NextGeneration. Throws NotConverged.
Finding early_growth(const Process& process, std::span<const double> removed, double r0,
                     const Control& control);

}  // namespace netspread
