#include "options/theory.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>
#include "options/network.hpp"
#include "options/selectors.hpp"
#include "options/values.hpp"
#include "simulate/horizon.hpp"
#include "simulate/plan.hpp"

namespace netspread {
namespace {

std::optional<double> read_predicted_time(const Process& process, Job& job, const std::string& name,
                                          bool may_be_zero) {
  if (process.time == Time::discrete) {
    const auto steps = job.count(name, may_be_zero ? 0 : 1, max_steps);
    return steps ? std::optional(static_cast<double>(*steps)) : std::nullopt;
  }
  const auto time = job.number(name);
  if (time && (*time < 0 || (*time == 0 && !may_be_zero))) {
    refuse("{}: give a time {}", flag_name(name), may_be_zero ? "of 0 or more" : "above 0");
  }
  return time;
}

/// The one column that holds all the names.
std::string column_with(const NamedNumbers& targets, const Network& network) {
  std::vector<std::string> fitting;
  for (const NodeColumn& column : network.node_columns) {
    std::set<std::string_view> missing;
    for (const auto& target : targets) missing.insert(target.first);
    for (NodeId node = 0; node < network.node_count(); ++node) missing.erase(column.values[node]);
    if (missing.empty()) fitting.push_back(column.name);
  }
  if (fitting.size() == 1) return fitting[0];
  if (!fitting.empty())
    refuse("--target: those groups are in {}; choose with --group-by", join(fitting));
  refuse(
      "--target: no node column has all those groups; give one with --nodes and --group-by, or "
      "make one like --split profile:A=0.5,B=0.5");
}

double read_target_share(const std::string& text) {
  const double share = parse_share(text, "--target");
  if (share < 0 || share >= 1) refuse("--target: {} is not a share from 0 to below 1", quote(text));
  return share;
}

}  // namespace

ImmuneSets immune_sets_of(const Process& process, const InitialConditions& starts, Job& job) {
  if (!job.has("immune")) return {};
  return {process, starts, ImmuneSets::are_random(process, starts) ? job.seed() : 0};
}

ImmuneSets read_immune_sets(const Process& process, Job& job) {
  return job.has("immune") ? immune_sets_of(process, read_immune_nodes(process, job), job)
                           : ImmuneSets();
}

TimeGrid read_time_grid(const Process& process, Job& job) {
  TimeGrid grid{read_predicted_time(process, job, "until", true),
                read_predicted_time(process, job, "every", false)};
  if (!grid.until && process.can_go_on_for_ever()) grid.until = 100;
  if (!grid.until) note_endless_imports(process, job.warnings);
  return grid;
}

std::vector<NodeId> read_bounded_nodes(const Network& network, Job& job) {
  const auto text = job.text("at");
  if (!text) {
    std::vector<NodeId> everyone(network.node_count());
    std::iota(everyone.begin(), everyone.end(), 0);
    return everyone;
  }
  Spec spec(*text, "--at");
  const NodeSelector selector = read_selector(spec, "at", network, job).selector;
  if (selector.count == 0) refuse("{}: it chooses nobody", spec.where());
  std::vector<NodeId> nodes = selector.candidates;
  if (selector.kind == NodeSelector::Kind::ranked)
    nodes = selector.best([](NodeId) { return true; });
  if (selector.kind == NodeSelector::Kind::random) {
    Random(job.seed(), "at").shuffle(nodes);
    nodes.resize(selector.count);
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

std::pair<double, double> read_window(Job& job) {
  const std::vector<std::string> ends = split(job.required("window"), ',');
  if (ends.size() != 2) refuse("--window: give the two ends of a range, like 0.6,0.9");
  const double low = parse_number(ends[0], "--window"), high = parse_number(ends[1], "--window");
  if (!(0 < low && low < high && high <= 1)) {
    refuse("--window: the ends must rise, from above 0 to at most 1, like 0.6,0.9");
  }
  return {low, high};
}

ScaledProfile read_scaled_profile(const Network& network, double high, Job& job) {
  ScaledProfile profile;
  const auto text = job.text("scaled");
  if (!text) {
    for (NodeId node = 0; node < network.node_count(); ++node) profile.of_node.push_back("all");
    return profile;
  }
  Spec spec(*text, "--scaled");
  const NamedNumbers pairs = take_numbers(spec);
  spec.finish(0, "profile:A=100");
  if (pairs.empty()) refuse("{}: write it like profile:A=100", spec.where());
  const Groups groups = groups_by(network, spec.kind(), spec.where());
  const std::vector<double> of_group = values_of_groups(groups, pairs, 1, spec.where());
  for (const auto& [name, divisor] : pairs) {
    if (divisor < high) refuse("{}: dividing by {} takes the range above 1", spec.where(), divisor);
  }
  std::vector<double> divisors;
  job.columns_used.insert(lower(spec.kind()));
  for (const std::uint32_t group : groups.of_node) {
    divisors.push_back(of_group[group]);
    profile.of_node.push_back(groups.names[group]);
  }
  profile.divisors = NodeValues(std::move(divisors));
  return profile;
}

std::pair<Groups, std::vector<double>> read_targets(const Network& network, Job& job) {
  const std::string text = job.required("target");
  if (text.find('=') == std::string::npos) {
    const NodeId all = network.node_count();
    const Groups groups = job.has("group_by")
                              ? read_groups(network, job)
                              : Groups{{"all"}, std::vector<std::uint32_t>(all), {all}};
    return {groups, std::vector(groups.names.size(), read_target_share(text))};
  }
  Spec spec("shares:" + text, "--target");
  if (!spec.arguments().empty()) refuse("--target: write it like A=0.01,B=0.99");
  NamedNumbers shares;
  for (const auto& [name, share] : spec.take_all())
    shares.emplace_back(name, read_target_share(share));
  if (!job.has("group_by")) job.record("group_by", column_with(shares, network));
  const Groups groups = read_groups(network, job);
  const std::vector<double> targets = values_of_groups(groups, shares, NAN, "--target");
  for (std::size_t group = 0; group < targets.size(); ++group) {
    if (std::isnan(targets[group]))
      refuse("--target: add a share for the group {}", quote(groups.names[group]));
  }
  return {groups, targets};
}

}  // namespace netspread
