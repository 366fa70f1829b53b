#include "network/derived_columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/random.hpp"
#include "base/text.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

void refuse_taken_name(const Network& network, const std::string& name, std::string_view where) {
  if (find_node_column(network, name) != nullptr) {
    refuse("{}: the nodes have a column {} already; rename one of them", where, quote(name));
  }
}

/// The number of nodes that each group is due, fractions included.
std::vector<double> due_sizes(const NamedNumbers& groups, NodeId node_count,
                              std::string_view where) {
  std::vector<double> sizes(groups.size());
  std::ranges::transform(groups, sizes.begin(), &NamedNumbers::value_type::second);
  const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  // Loose enough for thirds written as 0.333.
  if (std::abs(total - 1) > 0.002 && total != node_count) {
    refuse("{}: the shares add up to {:g}; make that 1, or give sizes that add up to {}", where,
           total, node_count);
  }
  for (double& size : sizes) size *= node_count / total;
  return sizes;
}

/// Rounds down, then gives the nodes left over to the largest remainders.
std::vector<std::uint32_t> groups_in_order(const std::vector<double>& due, NodeId node_count) {
  std::vector<std::uint32_t> groups;
  std::vector<std::pair<double, std::uint32_t>> remainders;
  for (std::uint32_t group = 0; group < due.size(); ++group) {
    groups.insert(groups.end(), static_cast<std::size_t>(due[group]), group);
    remainders.emplace_back(std::floor(due[group]) - due[group], group);
  }
  std::sort(remainders.begin(), remainders.end());
  for (const auto& remainder : remainders) {
    if (groups.size() < node_count) groups.push_back(remainder.second);
  }
  return groups;
}

}  // namespace

void add_split(Network& network, const std::string& column, const NamedNumbers& groups,
               std::uint64_t seed, std::string_view where) {
  refuse_taken_name(network, column, where);
  auto dealt =
      groups_in_order(due_sizes(groups, network.node_count(), where), network.node_count());
  Random(seed, "split " + column).shuffle(dealt);
  TextList& values = network.node_columns.emplace_back(NodeColumn{column}).values;
  for (const std::uint32_t group : dealt) values.push_back(groups[group].first);
}

void add_bands(Network& network, const std::string& column, const std::vector<double>& cuts,
               const std::vector<std::string>& names, std::string_view where, Context& context) {
  NodeColumn bands{column + "_band", {}};
  refuse_taken_name(network, bands.name, where);
  for (const double value : node_numbers(network, column, where, context)) {
    bands.values.push_back(names[std::ranges::upper_bound(cuts, value) - cuts.begin()]);
  }
  network.node_columns.push_back(std::move(bands));
}

}  // namespace netspread
