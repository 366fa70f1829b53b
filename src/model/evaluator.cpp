#include "model/evaluator.hpp"
#include <algorithm>
#include <bit>
#include <cmath>
#include "base/table.hpp"
#include "network/layers.hpp"

namespace netspread {
namespace {

constexpr std::array factor_lists = {&Factored::source, &Factored::target, &Factored::arcs};

auto factor_count(const Factored& value) {
  return std::ranges::count_if(factor_lists, [&](auto list) { return !(value.*list).empty(); });
}

bool goes_by_layer(const Value& value) {
  if (const auto* by = value.get<Value::ByGroup>()) return by->column == "layer";
  const auto* parametric = value.get<Value::Parametric>();
  return parametric != nullptr && parametric->column == "layer";
}

std::vector<double> gathered(const std::vector<double>& values,
                             const std::vector<std::uint32_t>& places) {
  std::vector<double> result(places.size());
  std::ranges::transform(places, result.begin(),
                         [&](std::uint32_t place) { return values[place]; });
  return result;
}

/// Of a value at nodes: one for each, or one for all.
std::vector<double> multiplied_out(Factored factored, const Value& value) {
  if (!std::isfinite(factored.scale)) refuse("{}: it comes to {}", value.where(), factored.scale);
  if (factored.target.empty()) return {factored.scale};
  for (double& each : factored.target) each *= factored.scale;
  return std::move(factored.target);
}

}  // namespace

Formula Evaluator::compile(const Value& value, const std::string& purpose,
                           std::optional<std::size_t> layer) {
  parameters_.dependences(value);  // It refuses a parameter that is defined by itself.
  return compile({value, purpose, layer});
}

Factored Evaluator::factored(const Formula& formula, const Value& value) const {
  const Needs& needs = formula.needs();
  // The engines take only values that stay the same, so these need parameters of their names.
  if (needs.time) parameters_.require("t");
  if (needs.counts != 0)
    parameters_.require(parameters_.model().states[std::countr_zero(needs.counts)]);
  std::optional<Factored> product = formula.factored();
  if (!product) {
    refuse(
        "{}: values of the source, the target and the edge can only multiply or divide each other",
        value.where());
  }
  return std::move(*product);
}

NodeValues Evaluator::at_nodes(const Value& value, const std::string& purpose) {
  const Value& given = parameters_.find(value.text) != nullptr ? parameters_.resolve(value) : value;
  if (given.get<double>() != nullptr && factors.empty())
    return bind_to_nodes(given, purpose, network_, context_);
  return checked_values(multiplied_out(factored(compile(value, purpose), value), value), given,
                        network_);
}

double Evaluator::number(const Value& value) {
  const NodeValues values = at_nodes(value, value.source);
  if (!values.uniform()) refuse("{}: this is one number for all nodes", value.where());
  return values[0];
}

std::optional<NodePeriods> Evaluator::periods(const Value& named) {
  parameters_.dependences(named);
  if (named.get<Value::Parameter>() != nullptr && parameters_.find(named.text) == nullptr &&
      find_node_column(network_, named.text) != nullptr)
    return std::nullopt;
  const Value& value = parameters_.resolve(named);
  if (const auto* law = value.get<Distribution>()) return NodePeriods{*law};
  const auto* parametric = value.get<Value::Parametric>();
  if (parametric == nullptr || parametric->kind == "by") return std::nullopt;
  std::map<std::string, NodeValues> values;
  bool alike = true;
  for (const auto& [key, expression] : parametric->numbers) {
    values[key] = checked_values(numbers_at_nodes(expression, {value, key}), value, network_);
    alike = alike && values[key].uniform();
  }
  NodePeriods periods;
  std::map<std::string, double> numbers;
  const std::string where = value.where();
  for (NodeId node = 0; node < (alike ? 1 : network_.node_count()); ++node) {
    for (const auto& [key, each] : values) numbers[key] = each[node];
    periods.by_node.push_back(make_distribution(parametric->kind, numbers, where));
  }
  periods.period = std::ranges::max(periods.by_node, {}, &Distribution::mean);
  if (alike) periods.by_node.clear();
  return periods;
}

Factored Evaluator::on_contacts(const Value& value, std::size_t layer) {
  Factored result = factored(compile(value, "", layer), value);
  if (result.scale < 0 && factor_count(result) == 1) {
    for (const auto list : factor_lists) {
      for (double& each : result.*list) each = -each;
    }
    result.scale = -result.scale;
  }
  const auto check = [&](double each, const auto& what) {
    if (each >= 0 && std::isfinite(each)) return;
    refuse("{}: {} gets {}, but values must be finite and not negative", value.where(), what(),
           each);
  };
  check(result.scale, [] { return "a contact"; });
  for (ArcId place = 0; place < result.arcs.size(); ++place) {
    check(result.arcs[place], [&] {
      return describe_arc(network_.layers_or_self()[layer],
                          arc_classes.empty() ? place : arc_classes[layer].examples[place]);
    });
  }
  if (!arc_classes.empty() && !result.arcs.empty())
    result.arcs = gathered(result.arcs, arc_classes[layer].of_arc);
  return result;
}

Formula Evaluator::compile(const Scope& scope) {
  const Value& value = scope.value;
  context_.control.check();
  if (const auto* number = value.get<double>()) return Formula(*number);
  if (value.get<Value::Parameter>() != nullptr) return parameter(value.text, End::none, scope);
  if (const auto* expression = value.get<Expression>()) return compile(*expression, scope);
  if (!scope.is_of_arcs()) {
    std::vector<double> values = node_values(scope);
    if (values.size() == 1) return Formula(values[0]);
    return Formula({.source = scope.end == End::source, .target = scope.end != End::source},
                   std::move(values));
  }
  if (const auto* column = value.get<Value::Column>()) return edge_values(column->name, scope);
  if (goes_by_layer(value)) return by_layer(scope);
  value.refuse_form(
      "give a number like 0.1, column:NAME for an edge column, or by:layer,A=0.1,B=0.3. Values "
      "that differ "
      "by node go in --infectivity or --susceptibility, or in a reaction as source.NAME or "
      "target.NAME");
}

Formula Evaluator::compile(const Expression& expression, const Scope& scope) {
  using enum Expression::Kind;
  if (expression.kind == number) return Formula(expression.number);
  if (expression.kind == name) return parameter(expression.name, expression.end, scope);
  Formula left = compile(expression.operands[0], scope);
  Formula right =
      expression.operands.size() > 1 ? compile(expression.operands[1], scope) : Formula(1);
  return {expression.kind, std::move(left), std::move(right)};
}

Formula Evaluator::parameter(const std::string& name, End end, const Scope& scope) {
  if (end != End::none && !scope.is_of_arcs())
    refuse("{}: only a contact has a source and a target; write just {}", scope.value.where(),
           name);
  if (end == End::none) end = scope.end;
  const Value column{Value::Column{name}, "column:" + name, scope.value.source};
  const Value* value = parameters_.own_value(name);
  const bool of_arcs = scope.layer && end == End::none;
  const bool has_column =
      of_arcs
          ? find_edge_column(network_.layers_or_self()[*scope.layer].edge_columns, name) != nullptr
          : find_node_column(network_, name) != nullptr;
  if (value == nullptr && has_column && scope.value.get<Value::Parameter>() == nullptr) {
    context_.warnings.add("{} has no value, and was taken from the {} column of that name", name,
                          of_arcs ? "edge" : "node");
    value = &column;
  }
  const std::vector<std::string>& states = parameters_.model().states;
  if (const auto state = std::ranges::find(states, name); value == nullptr && state != states.end())
    return Formula({.counts = only(static_cast<State>(state - states.begin()))});
  if (value == nullptr && name == "t") return Formula({.time = true});
  Formula result =
      compile({value != nullptr ? *value : parameters_.require(name), name, scope.layer, end});
  const auto factor = factors.find(name);
  if (factor == factors.end()) return result;
  return {Expression::Kind::multiply, std::move(result), Formula(factor->second)};
}

Formula Evaluator::by_layer(const Scope& scope) {
  const std::string where = scope.value.where();
  const auto& names = network_.layer_names;
  std::vector<std::pair<std::string, Expression>> entries;
  if (const auto* by = scope.value.get<Value::ByGroup>()) {
    for (const auto& [name, number] : by->values)
      entries.emplace_back(name, Expression{.number = number});
  } else {
    entries = scope.value.get<Value::Parametric>()->numbers;
  }
  const Expression* found = nullptr;
  for (const auto& [name, expression] : entries) {
    const bool is_rest = name == "rest" && !names.empty() && std::ranges::count(names, name) == 0;
    if (is_rest ? found == nullptr : find_layer(network_, name, where) == scope.layer)
      found = &expression;
  }
  if (found == nullptr)
    refuse("{}: add a value for the layer {}, or rest=VALUE", where,
           quote(names.empty() ? "NAME" : names[*scope.layer]));
  return compile(*found, scope);
}

Formula Evaluator::edge_values(const std::string& name, const Scope& scope) {
  const Network& layer = network_.layers_or_self()[*scope.layer];
  std::string where = scope.value.where();
  if (!network_.layers.empty())
    where += ", in the layer " + quote(network_.layer_names[*scope.layer]);
  const EdgeColumn& column = edge_column(layer, name, where);
  if (!column.merged.empty() && lower(name) != "count") {
    refuse(
        "{}: some pairs have several rows, so an expression has no one {} for them; give each edge "
        "one row",
        where, quote(name));
  }
  return Formula({.arc = true}, arc_classes.empty()
                                    ? column.values
                                    : gathered(column.values, arc_classes[*scope.layer].examples));
}

std::vector<double> Evaluator::numbers_at_nodes(const Expression& expression, const Scope& scope) {
  return multiplied_out(factored(compile(expression, {scope.value, scope.purpose}), scope.value),
                        scope.value);
}

std::vector<double> Evaluator::node_values(const Scope& scope) {
  Value value = scope.value;
  if (goes_by_layer(value) && find_node_column(network_, "layer") == nullptr) {
    refuse("{}: only the value of a contact can go by layer", value.where());
  }
  if (const auto* parametric = scope.value.get<Value::Parametric>()) {
    std::map<std::string, double> numbers;
    for (const auto& [key, expression] : parametric->numbers) {
      const std::vector<double> each = numbers_at_nodes(expression, scope);
      if (each.size() > 1)
        refuse("{}: here, {} is one number for all nodes", value.where(), quote(key));
      numbers[key] = each[0];
    }
    if (parametric->kind == "by") {
      value.form = Value::ByGroup{parametric->column, {numbers.begin(), numbers.end()}};
    } else {
      value.form = make_distribution(parametric->kind, numbers, value.where());
    }
  }
  return values_at_nodes(value, scope.purpose, network_, context_);
}

}  // namespace netspread
