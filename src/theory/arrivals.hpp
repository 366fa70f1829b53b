#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

#include "model/process.hpp"

namespace netspread {

/// The states in which some node can end up, on its way to a state or a branch.
inline std::vector<Arrival> arrivals_at(const Process& process, State destination) {
  if (!is_branch(destination)) return {{destination}};
  std::vector<Arrival> possible;
  std::ranges::copy_if(process.branches[destination - first_branch], std::back_inserter(possible),
                       [](const Arrival& arrival) { return arrival.probability.max() > 0; });
  return possible;
}

/// Calls visit(state, probability) for each state that a destination leads to at this node.
template <typename Visit>
void for_each_arrival(const Process& process, State destination, NodeId node, Visit visit) {
  if (!is_branch(destination)) return visit(destination, 1.0);
  for (const Arrival& arrival : process.branches[destination - first_branch]) {
    if (arrival.probability[node] > 0) visit(arrival.state, arrival.probability[node]);
  }
}

}  // namespace netspread
