#include "network/derived_columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/random.hpp"
#include "base/spec.hpp"
#include "base/text.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

void refuse_taken_name(const Network& network, const std::string& name, const Spec& spec) {
  if (find_node_column(network, name) != nullptr) {
    refuse("{}: the nodes have a column {} already; rename one of them", spec.where(), quote(name));
  }
}

/// The number of nodes that each group is due, fractions included.
std::vector<double> due_sizes(const Spec::Pairs& groups, NodeId node_count, const Spec& spec) {
  std::vector<double> sizes;
  for (const auto& [name, text] : groups) {
    const bool in_percent = text.ends_with('%');
    const double size = parse_number(text.substr(0, text.size() - in_percent), spec.where());
    if (size < 0 || name.empty()) {
      refuse("{}: give each group a name and a share of 0 or more", spec.where());
    }
    sizes.push_back(in_percent ? size / 100 : size);
  }
  const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  // Loose enough for thirds written as 0.333.
  if (std::abs(total - 1) > 0.002 && total != node_count) {
    refuse("{}: the shares add up to {:g}; make that 1, or give sizes that add up to {}",
           spec.where(), total, node_count);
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

void add_split(Network& network, std::string_view text, Job& job) {
  Spec spec(text, "--split");
  const Spec::Pairs groups = spec.take_all();
  constexpr std::string_view usage = "profile:A=0.5,B=0.5";
  spec.finish(0, usage);
  if (groups.empty() || spec.kind().empty()) refuse("{}: write it like {}", spec.where(), usage);
  refuse_taken_name(network, spec.kind(), spec);
  auto dealt = groups_in_order(due_sizes(groups, network.node_count(), spec), network.node_count());
  job.drawn_once["split " + spec.kind()] = {std::string(text), job.seed()};
  Random(job.seed(), "split " + spec.kind()).shuffle(dealt);
  NodeColumn column{spec.kind(), {}};
  for (const std::uint32_t group : dealt) column.values.push_back(groups[group].first);
  network.node_columns.push_back(std::move(column));
}

void add_bands(Network& network, std::string_view text, Job& job) {
  const Spec spec(text, "--bin");
  const std::vector<std::string>& written = spec.arguments();
  spec.finish(std::max<std::size_t>(written.size(), 1), "age:10,18,30,50");
  NodeColumn column{spec.kind() + "_band", {}};
  refuse_taken_name(network, column.name, spec);
  std::vector<double> cuts;
  std::vector<std::string> names{"under-" + written[0]};
  for (std::size_t i = 0; i < written.size(); ++i) {
    cuts.push_back(parse_number(written[i], spec.where()));
    if (i > 0 && cuts[i] <= cuts[i - 1]) refuse("{}: put the cuts in rising order", spec.where());
    names.push_back(written[i] + (i + 1 < written.size() ? "-" + written[i + 1] : "+"));
  }
  for (const double value : node_numbers(network, spec.kind(), spec.where(), job)) {
    column.values.push_back(
        names[std::upper_bound(cuts.begin(), cuts.end(), value) - cuts.begin()]);
  }
  network.node_columns.push_back(std::move(column));
}

}  // namespace netspread
