// A synthetic town: people with ages, in households, classes and workplaces. Linear time.
#pragma once

#include "base/control.hpp"
#include "base/random.hpp"
#include "network/build.hpp"

namespace netspread::graphs {

/// A little more than the mean, for checks of size.
inline constexpr double town_edges_per_node = 8;

/// With the node columns age, household, class and workplace, and rows in the layers community,
/// home, school and work.
RawNetwork town(NodeId n, Random& random, const Control& control);

}  // namespace netspread::graphs
