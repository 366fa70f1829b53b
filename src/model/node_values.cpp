#include "model/node_values.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/spec.hpp"
#include "base/text.hpp"
#include "model/distribution.hpp"
#include "model/groups.hpp"

namespace netspread {
namespace {

std::vector<double> values_by_group(Spec& spec, const Network& network, Job& job) {
  const Spec::Pairs pairs = spec.take_all();
  spec.finish(1, "by:profile,A=0.1,B=0.3");
  const Groups groups = groups_by(network, spec.arguments()[0], spec.where());
  std::vector<double> of_group(groups.names.size(), NAN);
  const std::vector<std::uint32_t> named = find_groups(groups, pairs, spec.where());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    of_group[named[i]] = parse_number(pairs[i].second, spec.where());
  }
  job.columns_used.insert(lower(spec.arguments()[0]));
  std::vector<double> values(network.node_count());
  for (NodeId node = 0; node < values.size(); ++node) {
    const std::uint32_t group = groups.of_node[node];
    if (std::isnan(of_group[group])) {
      refuse("{}: add a value for the group {}, which the node {} is in", spec.where(),
             quote(groups.names[group]), quote(network.labels[node]));
    }
    values[node] = of_group[group];
  }
  return values;
}

std::vector<double> scaled_values(const Spec& spec, const Network& network, Job& job) {
  spec.finish(3, "scale:betweenness,0.05,0.45");
  const double low = parse_number(spec.arguments()[1], spec.where());
  const double high = parse_number(spec.arguments()[2], spec.where());
  std::vector<double> values = node_numbers(network, spec.arguments()[0], spec.where(), job);
  const double least = *std::min_element(values.begin(), values.end());
  const double most = *std::max_element(values.begin(), values.end());
  // A measure that is equal by symmetry may still differ in its last digits.
  if (most - least <= 1e-9 * std::abs(most)) {
    job.warnings.add("{}: all nodes have the same {}, so all get the midpoint, {:g}", spec.where(),
                     spec.arguments()[0], std::midpoint(low, high));
    return {std::midpoint(low, high)};
  }
  for (double& value : values) value = std::lerp(low, high, (value - least) / (most - least));
  return values;
}

std::vector<double> values_of(Spec& spec, std::string_view text, const std::string& purpose,
                              const Network& network, Job& job) {
  if (spec.kind() == "by") return values_by_group(spec, network, job);
  if (spec.kind() == "scale") return scaled_values(spec, network, job);
  if (spec.kind() == "column") {
    spec.finish(1, "column:NAME");
    return node_numbers(network, spec.arguments()[0], spec.where(), job);
  }
  const auto distribution = Distribution::read(spec);
  if (!distribution) {
    refuse(
        "{}: give a number like 0.1, or column:NAME, by:COLUMN,A=0.1,B=0.3, "
        "scale:MEASURE,LOW,HIGH or a draw like uniform:0.05,0.45",
        spec.where());
  }
  if (distribution->is_fixed()) return {distribution->mean()};
  job.drawn_once["values of " + purpose] = {std::string(text), job.seed()};
  Random random(job.seed(), "values of " + purpose);
  std::vector<double> values(network.node_count());
  for (double& value : values) value = distribution->sample(random);
  return values;
}

}  // namespace

NodeValues::NodeValues(std::vector<double> each)
    : values_(std::move(each)), max_(*std::max_element(values_.begin(), values_.end())) {
  if (*std::min_element(values_.begin(), values_.end()) == max_) values_ = std::vector{max_};
}

double NodeValues::mean() const {
  return std::accumulate(values_.begin(), values_.end(), 0.0) / static_cast<double>(values_.size());
}

NodeValues read_node_values(std::string_view text, std::string_view option,
                            const std::string& purpose, const Network& network, Job& job) {
  if (const auto number = to_number(text)) {
    if (*number < 0) refuse("{}: {} is negative", option, text);
    return NodeValues(*number);
  }
  Spec spec(text, option);
  std::vector<double> values = values_of(spec, text, purpose, network, job);
  for (NodeId node = 0; node < values.size(); ++node) {
    if (values[node] >= 0 && std::isfinite(values[node])) continue;
    refuse("{}: the node {} gets {}, but values must be finite and not negative", spec.where(),
           quote(network.labels[node]), values[node]);
  }
  return NodeValues(std::move(values));
}

}  // namespace netspread
