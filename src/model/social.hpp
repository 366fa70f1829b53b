// What the cascade, linear-threshold and bit-string models need beyond states and reactions.
#pragma once

#include <vector>

#include "model/parameters.hpp"
#include "model/process.hpp"

namespace netspread {

/// Refuses a kind of time or of network that the process's model has no meaning in.
void check_social_setting(const Process& process);

/// One over the number of contacts that reach each node.
NodeValues weighted_cascade_chances(const Network& network);

AdoptionThresholds bind_thresholds(const Process& process, const ParameterLookup& parameters,
                                   Context& context);

/// The total weight of the arcs into each node, which without weights is their number.
std::vector<double> in_weights(const Network& network);

/// Linear threshold: the weight of active neighbours at which a node turns, where an arc without a
/// weight counts 1. It is lowered a hair, so that three tenths reach 0.3 despite rounding.
inline double weight_needed(const Process& process, NodeId node, double threshold) {
  const Network& network = *process.network;
  const bool share = network.weights.empty() && !process.thresholds.counted;
  return threshold * (1 - 1e-10) * (share ? std::max<ArcId>(network.in().degree(node), 1) : 1);
}

/// Linear threshold: whether it has the law of each node listening to at most one neighbour, picked
/// by weight [Kempe2003]. That needs thresholds uniform on [0, 1], and weights
/// into each node that add up to at most 1.
bool picks_one_neighbour(const Process& process);

}  // namespace netspread
