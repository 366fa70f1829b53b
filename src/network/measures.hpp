// How central each node is. Results are the same on any number of threads.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/job.hpp"
#include "network/network.hpp"

namespace netspread {

std::vector<std::string> measure_names();

/// Case, hyphens and underscores don't matter: "k-core" is "kcore".
bool is_measure(std::string_view name);

/// A value for each node, computed once and then kept with the network. Several threads may ask at
/// once, each with its own job. Refuses an unknown name.
const std::vector<double>& measure(const Network& network, std::string_view name, Job& job);

}  // namespace netspread
