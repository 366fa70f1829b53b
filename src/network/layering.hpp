// Puts a layered network together.
#pragma once

#include <functional>
#include <span>

#include "base/context.hpp"
#include "network/network.hpp"

namespace netspread {

/// The layer that a network's own edges become when others are added.
inline constexpr std::string_view base_layer = "base";

/// Refuses a name that is among `names`, or one too many, in a message that starts with `where`.
void add_layer_name(std::vector<std::string>& names, std::string_view name, std::string_view where);

/// Orders the layers by name, gives them one direction, and joins them.
void settle_layers(Network& whole, const Control& control);

/// Adds a layer for each node column, which joins all nodes that share a value. Counts all their
/// edges before it makes any, and refuses more than would fit.
void connect_groups(Network& network, std::span<const std::string> columns,
                    const std::function<bool(std::string_view)>& is_blank, Context& context);

}  // namespace netspread
