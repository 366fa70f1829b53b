// Which nodes the runs show to be at more risk than the rest.
//
// If all nodes were alike, one would be infected in each run with the share that the run reached.
// Bennett's inequality then bounds how far its count can lie above the mean, with room for the
// number of nodes that are looked at.
#pragma once

#include <span>

namespace netspread {

/// `sizes` has how many of the `nodes` were infected in each run. Returns the share of runs above
/// which a node stands out. If all are alike, that any does has a chance of at most 5%.
double outstanding_risk(double nodes, std::span<const double> sizes);

}  // namespace netspread
