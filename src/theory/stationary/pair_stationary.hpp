// The stationary state of SIS in the pair approximation.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "theory/stationary/endemic.hpp"

namespace netspread {

/// The chance of each node to be infected, which is exactly 0 wherever the infection dies out.
/// `sis` has the ceiling 0 for nodes that take no part, and otherwise 1. In discrete time, recovery
/// may not be certain. Throws NotConverged.
std::vector<double> solve_pairs(EndemicEquations sis, const Control& control);

}  // namespace netspread
