#pragma once

#include <vector>

#include "base/control.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

/// For each node, how many nodes its arcs lead to by any path, with itself. The arcs need not be
/// sorted. Time is about linear, unless many nodes reach much that the largest strong component
/// does not.
std::vector<NodeId> reach_counts(const Adjacency& arcs, const Control& control);

}  // namespace netspread
