#pragma once

#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

/// For each node, the largest k such that it lies in a subnetwork whose degrees are all k or more.
/// On a directed network, arcs in and out both count.
std::vector<ArcId> core_numbers(const Network& network, const Control& control);

}  // namespace netspread
