// Multiplex networks: several kinds of edges among the same nodes.
#pragma once

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

inline constexpr std::size_t max_layers = 32;

/// Makes the arcs of `whole` the union of its `layers`, and indexes them. Linear but for a sort of
/// each node's arcs.
void join_layers(Network& whole, const Control& control);

/// Refuses an unknown name, giving the nearest.
std::uint32_t find_layer(const Network& network, std::string_view name, std::string_view where);

}  // namespace netspread
