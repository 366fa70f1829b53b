#pragma once

#include "simulate/plan.hpp"

namespace netspread {

/// Nodes to immunize, best first: `first`, and then in turn whoever passed infection on to the most
/// in simulated outbreaks, directly or not. Nothing if those are too large to log.
std::optional<std::vector<NodeId>> cut_transmission_trees(const Plan& plan,
                                                          std::vector<NodeId> first, NodeId budget,
                                                          Control& control);

}  // namespace netspread
