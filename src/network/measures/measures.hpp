// How central each node is. Results are the same on any number of threads.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/context.hpp"
#include "network/network.hpp"

namespace netspread {

std::vector<std::string> measure_names();

/// Case, hyphens and underscores don't matter: "k-core" is "kcore". `sampled-betweenness:500` names
/// the number of sources.
bool is_measure(std::string_view name);

/// A value for each node, computed once and then kept with the network. Values that differ only by
/// rounding are made equal, so that ties are seen as ties. Several threads may ask at once, each
/// with its own context. Refuses an unknown name.
const std::vector<double>& measure(const Network& network, std::string_view name, Context& context);

/// The standard error of each value of a sampled measure; empty for an exact one.
const std::vector<double>& measure_errors(const Network& network, std::string_view name,
                                          Context& context);

/// The sum of the weights on each node's out-arcs, or without weights their number.
std::vector<double> strengths(const Network& network);

}  // namespace netspread
