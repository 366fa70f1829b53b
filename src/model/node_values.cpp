#include "model/node_values.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/table.hpp"
#include "base/text.hpp"
#include "model/distribution.hpp"

namespace netspread {
namespace {

std::vector<double> values_by_group(const Value::ByGroup& by, const std::string& where,
                                    const Network& network, Context& context) {
  const Groups groups = groups_by(network, by.column, where);
  const std::vector<double> of_group = values_of_groups(groups, by.values, NAN, where);
  context.columns_used.insert(lower(by.column));
  std::vector<double> values(network.node_count());
  for (NodeId node = 0; node < values.size(); ++node) {
    const std::uint32_t group = groups.of_node[node];
    if (std::isnan(of_group[group])) {
      refuse("{}: add a value for the group {}, which the node {} is in", where,
             quote(groups.names[group]), quote(network.labels[node]));
    }
    values[node] = of_group[group];
  }
  return values;
}

std::vector<double> scaled_values(const Value::Rescaled& scale, const std::string& where,
                                  const Network& network, Context& context) {
  const auto& [column, low, high] = scale;
  std::vector<double> values = node_numbers(network, column, where, context);
  const double least = *std::min_element(values.begin(), values.end());
  const double most = *std::max_element(values.begin(), values.end());
  // A measure that is equal by symmetry may still differ in its last digits.
  if (most - least <= 1e-9 * std::abs(most)) {
    context.warnings.add("{}: all nodes have the same {}, so all get the midpoint, {:g}", where,
                         column, std::midpoint(low, high));
    return {std::midpoint(low, high)};
  }
  for (double& value : values) value = std::lerp(low, high, (value - least) / (most - least));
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

std::vector<double> values_at_nodes(const Value& given, const std::string& purpose,
                                    const Network& network, Context& context) {
  const std::string where = given.where();
  if (const auto* by = given.get<Value::ByGroup>())
    return values_by_group(*by, where, network, context);
  if (const auto* scale = given.get<Value::Rescaled>())
    return scaled_values(*scale, where, network, context);
  if (const auto* column = given.get<Value::Column>())
    return node_numbers(network, column->name, where, context);
  const auto* distribution = given.get<Distribution>();
  if (distribution == nullptr) {
    given.refuse_form(
        "give a number like 0.1, or column:NAME, by:COLUMN,A=0.1,B=0.3, "
        "scale:MEASURE,LOW,HIGH or a draw like uniform:0.05,0.45");
  }
  if (distribution->is_fixed()) return {distribution->mean()};
  context.drawn_once["values of " + purpose] = {given.text, context.seed()};
  Random random(context.seed(), "values of " + purpose);
  std::vector<double> values(network.node_count());
  for (double& value : values) value = distribution->sample(random);
  return values;
}

NodeValues checked_values(std::vector<double> values, const Value& given, const Network& network) {
  for (NodeId node = 0; node < values.size(); ++node) {
    if (values[node] >= 0 && std::isfinite(values[node])) continue;
    refuse("{}: the node {} gets {}, but values must be finite and not negative", given.where(),
           quote(network.labels[node]), values[node]);
  }
  return NodeValues(std::move(values));
}

NodeValues bind_to_nodes(const Value& value, const std::string& purpose, const Network& network,
                         Context& context) {
  if (const auto* number = value.get<double>()) {
    if (*number < 0) refuse("{}: {} is negative", value.source, value.text);
    return NodeValues(*number);
  }
  return checked_values(values_at_nodes(value, purpose, network, context), value, network);
}

}  // namespace netspread
