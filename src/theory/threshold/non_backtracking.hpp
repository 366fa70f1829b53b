#pragma once

#include <span>

#include "base/control.hpp"
#include "theory/threshold/finding.hpp"
#include "theory/threshold/invasion.hpp"

namespace netspread {

/// The r0 of a model like SIR, in which nobody can infect their own infector: the spectral radius
/// of the non-backtracking matrix, weighted by each arc's chance of ever transmitting. `immune` is
/// as for NextGeneration. Throws NotConverged.
Finding non_backtracking_r0(const Invasion& invasion, std::span<const double> immune,
                            const Control& control);

}  // namespace netspread
