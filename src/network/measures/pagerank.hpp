#pragma once

#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

/// With damping 0.85, and the network's weights if it has any. The values add up to 1.
std::vector<double> pagerank(const Network& network, const Control& control);

}  // namespace netspread
