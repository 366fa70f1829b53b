// Looks up nodes, columns and groups by the names that users give. Each function refuses an
// unknown name or a missing value, in a message that starts with `where`.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/context.hpp"
#include "network/network.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

using NamedNumbers = std::vector<std::pair<std::string, double>>;

/// A partition of the nodes.
struct Groups {
  std::vector<std::string> names;  // sorted: by value if all are numbers, else as text
  std::vector<std::uint32_t> of_node;
  std::vector<NodeId> sizes;
};

/// The nodes with these labels, or else with that text in their column `label`, in the same order.
/// Linear in the network.
std::vector<NodeId> find_nodes(const Network& network, std::span<const std::string> labels,
                               std::string_view where);

const NodeColumn& node_column(const Network& network, std::string_view name,
                              std::string_view where);

/// A column that has a value on every edge.
const EdgeColumn& edge_column(const Network& network, std::string_view name,
                              std::string_view where);

/// A numeric column or, if no column has that name, a measure such as "degree".
std::vector<double> node_numbers(const Network& network, std::string_view name,
                                 std::string_view where, Context& context);

/// One group for each value of a column.
Groups groups_by(const Network& network, std::string_view name, std::string_view where);

/// The column of that name, in another case if none is spelled just so; or null.
const NodeColumn* find_node_column(const Network& network, std::string_view name);
const EdgeColumn* find_edge_column(const std::vector<EdgeColumn>& columns, std::string_view name);

/// "the edge 'a' - 'b'", for messages.
std::string describe_arc(const Network& network, ArcId arc);

/// The index of a group. Refuses an unknown name, giving the nearest.
std::uint32_t find_group(const Groups& groups, std::string_view name, std::string_view where);

/// A value for each group from those of some, and `rest` for the others.
std::vector<double> values_of_groups(const Groups& groups, const NamedNumbers& values, double rest,
                                     std::string_view where);

}  // namespace netspread
