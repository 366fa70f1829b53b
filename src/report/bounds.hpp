// The summaries, texts and tables of `bounds`.
#pragma once

#include "report/output.hpp"
#include "theory/bounds/hop_bounds.hpp"
#include "theory/bounds/windows.hpp"

namespace netspread {

Output report_hop_bounds(const Process& process, const HopBounds& bounds);

/// `profiles` names the profile of each node.
Output report_windows(const Process& process, const DegreeWindows& windows,
                      const TextList& profiles);

}  // namespace netspread
