// Connected components, whatever the direction of arcs. Linear time.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"

namespace netspread {

/// Numbered in the order of their first nodes.
struct Components {
  std::vector<NodeId> of_node;
  std::vector<NodeId> sizes;

  /// The first of the largest.
  NodeId largest() const;
};

Components find_components(const Network& network, const Control& control);

/// Found once for each network.
const Components& remembered_components(const Network& network, const Control& control);

/// Drops all other nodes, and keeps the order, columns, weights and layers of the rest.
void keep_largest_component(Network& network, const Control& control);

}  // namespace netspread
