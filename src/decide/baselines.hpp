// The simple ways of choosing nodes that a computed choice has to beat.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/context.hpp"
#include "network/network.hpp"

namespace netspread {

/// The first `count` candidates under "degree", "betweenness", "acquaintance" or "random".
/// Betweenness is sampled where the exact one costs too much, with a note.
std::vector<NodeId> choose_by_rule(std::string_view rule, const Network& network,
                                   std::vector<NodeId> candidates, NodeId count, Context& context);

/// Whether a sample that is large enough to rank by takes only seconds.
bool betweenness_is_affordable(const Network& network);

/// The `count` candidates of highest score, highest first. Ties go by node order.
std::vector<NodeId> highest_scoring(std::vector<NodeId> candidates, std::span<const double> scores,
                                    std::size_t count);

}  // namespace netspread
