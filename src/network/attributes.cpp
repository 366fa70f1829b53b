#include "network/attributes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/table.hpp"
#include "base/text.hpp"
#include "network/label_index.hpp"
#include "network/measures/measures.hpp"

namespace netspread {
namespace {

template <typename Column>
const Column* column_named(const std::vector<Column>& columns, std::string_view name) {
  const Column* other_case = nullptr;
  for (const Column& column : columns) {
    if (column.name == name) return &column;
    if (other_case == nullptr && lower(column.name) == lower(name)) other_case = &column;
  }
  return other_case;
}

template <typename Column>
std::string column_names(const std::vector<Column>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns) names.push_back(quote(column.name));
  return join(names);
}

std::string node_columns_on_offer(const Network& network) {
  if (network.node_columns.empty()) return "the nodes have no columns, which --nodes FILE adds";
  return "the node columns are " + column_names(network.node_columns);
}

/// Gephi shows a node's column `label` rather than its id, so users know it by that. Numbers there
/// could be mistaken for ids, and don't count.
void find_by_shown_labels(const Network& network, const LabelIndex& wanted,
                          std::vector<NodeId>& found, std::string_view where) {
  const NodeColumn* shown = find_node_column(network, "label");
  if (shown == nullptr) return;
  const std::vector<NodeId> by_id = found;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    const auto place = wanted.find(shown->values[node]);
    if (!place || by_id[*place] != network.node_count() || to_number(shown->values[node])) continue;
    if (found[*place] != network.node_count()) {
      refuse("{}: both {} and {} have {} in the column {}; name one of them", where,
             quote(network.labels[found[*place]]), quote(network.labels[node]),
             quote(shown->values[node]), quote(shown->name));
    }
    found[*place] = node;
  }
}

[[noreturn]] void refuse_unknown_node(const Network& network, std::string_view label,
                                      std::string_view where) {
  NearestNames nearest(label);
  for (NodeId node = 0; node < network.node_count(); ++node) nearest.consider(network.labels[node]);
  refuse("{}: no node is called {}; the nearest labels are {}", where, quote(label),
         nearest.list());
}

std::string_view present_value(const Network& network, const NodeColumn& column, NodeId node,
                               std::string_view where) {
  if (column.values[node].empty()) {
    refuse("{}: node {} has no value in the column {}; give it one in the node table", where,
           quote(network.labels[node]), quote(column.name));
  }
  return column.values[node];
}

/// The places of the names in sorted order.
std::vector<std::uint32_t> sorted_order(const TextList& names) {
  std::vector<double> numbers;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (const auto number = to_number(names[i])) numbers.push_back(*number);
  }
  const bool numeric = numbers.size() == names.size();
  std::vector<std::uint32_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return numeric && numbers[a] != numbers[b] ? numbers[a] < numbers[b] : names[a] < names[b];
  });
  return order;
}

}  // namespace

std::vector<NodeId> find_nodes(const Network& network, std::span<const std::string> labels,
                               std::string_view where) {
  LabelIndex wanted;
  for (const std::string& label : labels) wanted.add(label);
  std::vector<NodeId> found(wanted.size(), network.node_count());
  for (NodeId node = 0; node < network.node_count(); ++node) {
    if (const auto place = wanted.find(network.labels[node])) found[*place] = node;
  }
  find_by_shown_labels(network, wanted, found, where);
  std::vector<NodeId> nodes;
  for (const std::string& label : labels) {
    nodes.push_back(found[*wanted.find(label)]);
    if (nodes.back() == network.node_count()) refuse_unknown_node(network, label, where);
  }
  return nodes;
}

const NodeColumn* find_node_column(const Network& network, std::string_view name) {
  return column_named(network.node_columns, name);
}

const EdgeColumn* find_edge_column(const std::vector<EdgeColumn>& columns, std::string_view name) {
  return column_named(columns, name);
}

const NodeColumn& node_column(const Network& network, std::string_view name,
                              std::string_view where) {
  const NodeColumn* column = find_node_column(network, name);
  if (column == nullptr) {
    refuse("{}: there is no node column {}; {}", where, quote(name),
           node_columns_on_offer(network));
  }
  return *column;
}

std::string describe_arc(const Network& network, ArcId arc) {
  const std::vector<ArcId>& offsets = network.out.offsets;
  const auto source = std::upper_bound(offsets.begin(), offsets.end(), arc) - offsets.begin() - 1;
  return fmt::format("the edge {} {} {}", quote(network.labels[source]),
                     network.directed ? "->" : "-", quote(network.labels[network.out.ends[arc]]));
}

const EdgeColumn& edge_column(const Network& network, std::string_view name,
                              std::string_view where) {
  const EdgeColumn* column = column_named(network.edge_columns, name);
  if (column == nullptr) {
    refuse("{}: there is no numeric edge column {}; {}", where, quote(name),
           network.edge_columns.empty()
               ? "the edges have none, but --weight count uses the number of rows for each pair"
               : "the edges have " + column_names(network.edge_columns));
  }
  for (ArcId arc = 0; arc < column->values.size(); ++arc) {
    if (std::isnan(column->values[arc])) {
      refuse("{}: {} has no value in the column {}; give it one", where, describe_arc(network, arc),
             quote(column->name));
    }
  }
  return *column;
}

std::vector<double> node_numbers(const Network& network, std::string_view name,
                                 std::string_view where, Context& context) {
  const NodeColumn* column = find_node_column(network, name);
  if (column == nullptr) {
    if (is_measure(name)) return measure(network, name, context);
    refuse("{}: {} is neither a node column nor a measure; the measures are {}, and {}", where,
           quote(name), join(measure_names()), node_columns_on_offer(network));
  }
  context.columns_used.insert(lower(column->name));
  if (is_measure(name)) {
    context.warnings.add("{}: the nodes' own column {} was used, not the measure of that name",
                         where, quote(column->name));
  }
  std::vector<double> numbers(network.node_count());
  for (NodeId node = 0; node < network.node_count(); ++node) {
    const std::string_view text = present_value(network, *column, node, where);
    const auto number = to_number(text);
    if (!number) {
      refuse("{}: node {} has {} in the column {}; write a number like 0.25 or 1234", where,
             quote(network.labels[node]), quote(text), quote(column->name));
    }
    numbers[node] = *number;
  }
  return numbers;
}

Groups groups_by(const Network& network, std::string_view name, std::string_view where) {
  const NodeColumn& column = node_column(network, name, where);
  LabelIndex values;
  Groups groups;
  groups.of_node.resize(network.node_count());
  for (NodeId node = 0; node < network.node_count(); ++node) {
    groups.of_node[node] = values.add(present_value(network, column, node, where));
  }
  std::vector<std::uint32_t> rank(values.size());
  for (const std::uint32_t value : sorted_order(values.labels())) {
    rank[value] = static_cast<std::uint32_t>(groups.names.size());
    groups.names.emplace_back(values.labels()[value]);
  }
  groups.sizes.resize(values.size());
  for (std::uint32_t& group : groups.of_node) {
    group = rank[group];
    ++groups.sizes[group];
  }
  return groups;
}

std::uint32_t find_group(const Groups& groups, std::string_view name, std::string_view where) {
  const auto found = std::ranges::find(groups.names, name);
  if (found != groups.names.end()) return static_cast<std::uint32_t>(found - groups.names.begin());
  NearestNames nearest(name);
  for (const std::string& candidate : groups.names) nearest.consider(candidate);
  refuse("{}: no node is in a group {}; the nearest are {}", where, quote(name), nearest.list());
}

std::vector<double> values_of_groups(const Groups& groups, const NamedNumbers& values, double rest,
                                     std::string_view where) {
  LabelIndex index;
  for (const std::string& name : groups.names) index.add(name);
  std::vector<double> of_group(groups.names.size(), rest);
  for (const auto& [name, value] : values) {
    const auto known = index.find(name);
    of_group[known ? *known : find_group(groups, name, where)] = value;
  }
  return of_group;
}

}  // namespace netspread
