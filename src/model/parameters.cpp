#include "model/parameters.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::array<const char*, 4> with_own_option = {"beta", "gamma", "sigma", "omega"};

std::string option_that_sets(const std::string& name) {
  const bool own = std::count(with_own_option.begin(), with_own_option.end(), name) > 0;
  return (own ? "--" : "--set ") + name;
}

constexpr int most_parameter_visits = 1000;

std::vector<const Value*> values_in_use(const Model& model) {
  std::vector<const Value*> values;
  values.reserve(model.reactions.size());
  for (const Reaction& reaction : model.reactions) values.push_back(&reaction.value);
  for (const Branch& branch : model.branches) {
    for (const Branch::Way& way : branch.ways) values.push_back(&way.probability);
  }
  for (const Value& value : model.other_values) values.push_back(&value);
  return values;
}

void add_names(const Expression& expression, std::set<std::string>& names) {
  if (expression.kind == Expression::Kind::name) names.insert(expression.name);
  for (const Expression& operand : expression.operands) add_names(operand, names);
}

void add_names(const Value& value, std::set<std::string>& names) {
  if (value.get<Value::Parameter>() != nullptr) names.insert(value.text);
  if (const auto* expression = value.get<Expression>()) add_names(*expression, names);
  if (const auto* parametric = value.get<Value::Parametric>()) {
    for (const auto& entry : parametric->numbers) add_names(entry.second, names);
  }
}

std::vector<std::string> parameter_names(const Model& model,
                                         const std::map<std::string, Value>& given) {
  std::set<std::string> names;
  for (const Value* value : values_in_use(model)) add_names(*value, names);
  for (const auto& [name, value] : model.defaults) {
    add_names(value, names);
    if (!model.has_reactions()) names.insert(name);
  }
  for (const auto& entry : given) add_names(entry.second, names);
  return {names.begin(), names.end()};
}

/// Those of two values that are joined: power(a, b) is given 0 for one that a side lacks.
template <typename Power>
std::vector<Dependence> joined_dependences(std::vector<Dependence> first,
                                           std::vector<Dependence> second, Power power) {
  for (Dependence& each : first) {
    const auto same = std::ranges::find_if(second, [&](const Dependence& other) {
      return other.name == each.name && other.end == each.end;
    });
    each.power = power(each.power, same == second.end() ? 0 : same->power);
    if (same != second.end()) second.erase(same);
  }
  for (Dependence& each : second)
    first.push_back({std::move(each.name), each.end, power(0, each.power)});
  return first;
}

double common_power(double a, double b) {
  return a == b ? a : NAN;
}
double no_power(double /*a*/, double /*b*/) {
  return NAN;
}

std::vector<std::string> chain_of(const Model& model, const std::map<std::string, Value>& given,
                                  const std::string& name) {
  std::vector<std::string> names = {name};
  while (!given.contains(names.back()) && names.size() <= model.defaults.size()) {
    const auto fallback = model.defaults.find(names.back());
    if (fallback == model.defaults.end() || !is_name(fallback->second.text)) break;
    names.push_back(fallback->second.text);
  }
  return names;
}

/// Of a policy file. The likely cause is a name that was misspelt where it is used.
[[noreturn]] void refuse_unused(const std::string& unused, const Model& model,
                                const std::map<std::string, Value>& given) {
  for (const Value& value : model.other_values) {
    std::set<std::string> names;
    add_names(value, names);
    for (const std::string& name : names) {
      if (!given.contains(name) && !model.defaults.contains(name))
        find_name({&unused, 1}, name, "a parameter", value.source);
    }
  }
  refuse("{}: nothing uses this parameter", model.defaults.at(unused).source);
}

}  // namespace

ParameterLookup::ParameterLookup(const Model& model, const std::map<std::string, Value>& given)
    : model_(model), given_(given) {
  const std::vector<std::string> names = parameter_names(model, given);
  for (const auto& entry : model.defaults) {
    if (std::binary_search(names.begin(), names.end(), entry.first)) continue;
    if (!entry.second.source.starts_with("parameter ")) refuse_unused(entry.first, model, given);
    refuse("{}: no reaction uses the parameter {}", model.name, quote(entry.first));
  }
  for (const auto& [name, value] : given_) {
    if (std::binary_search(names.begin(), names.end(), name)) continue;
    for (const Value* used : values_in_use(model)) {  // A faulty one may be what names it.
      const auto* fault = used->get<Value::Unusable>();
      if (fault != nullptr && !fault->cause.empty()) throw InputError(fault->cause);
    }
    refuse("{}: the model {} has no parameter {}; it has {}", value.source, model_.name,
           quote(name), names.empty() ? "none" : join(names));
  }
}

std::vector<std::string> ParameterLookup::chain(const std::string& name) const {
  return chain_of(model_, given_, name);
}

const Value* ParameterLookup::own_value(const std::string& name) const {
  if (given(name)) return &given_.at(name);
  return model_.defaults.contains(name) ? &model_.defaults.at(name) : nullptr;
}

std::vector<Dependence> ParameterLookup::dependences(const Value& value) const {
  int visits = 0;
  return dependences(value, End::none, visits);
}

std::vector<Dependence> ParameterLookup::dependences(const Value& value, End end,
                                                     int& visits) const {
  if (value.get<Value::Parameter>() != nullptr)
    return dependences(Expression{Expression::Kind::name, 0, value.text}, end, visits);
  if (const auto* expression = value.get<Expression>())
    return dependences(*expression, end, visits);
  Dependences all;
  if (const auto* parametric = value.get<Value::Parametric>()) {
    for (const auto& entry : parametric->numbers)
      all = joined_dependences(all, dependences(entry.second, end, visits), no_power);
  }
  return all;
}

std::vector<Dependence> ParameterLookup::dependences(const Expression& expression, End end,
                                                     int& visits) const {
  using enum Expression::Kind;
  if (expression.kind == number) return {};
  if (expression.kind == name) {
    if (expression.end != End::none) end = expression.end;
    if (++visits > most_parameter_visits) {
      refuse("{}: the parameter {} is defined by itself, or through over {} others", model_.name,
             quote(expression.name), readable(most_parameter_visits));
    }
    const Value* value = own_value(expression.name);
    return joined_dependences({{expression.name, end}},
                              value == nullptr ? Dependences() : dependences(*value, end, visits),
                              std::plus());
  }
  const Expression& last = expression.operands.back();
  Dependences left = dependences(expression.operands[0], end, visits);
  Dependences right =
      expression.operands.size() > 1 ? dependences(last, end, visits) : Dependences();
  if (expression.kind == multiply) return joined_dependences(left, right, std::plus());
  if (expression.kind == divide) return joined_dependences(left, right, std::minus());
  if (expression.kind == power && last.kind == number)
    return joined_dependences(left, right, [&](double base, double) { return base * last.number; });
  return joined_dependences(
      left, right, expression.kind == add || expression.kind == subtract ? common_power : no_power);
}

void ParameterLookup::note_unused(Warnings& warnings) const {
  if (!model_.has_reactions()) return;
  std::set<std::string> used;
  for (const Value* value : values_in_use(model_)) {
    for (const Dependence& each : dependences(*value)) used.insert(each.name);
  }
  for (const auto& [name, value] : given_) {
    if (!used.contains(name))
      warnings.add("{} has no effect, as every parameter that defaults to it is given",
                   value.source);
  }
}

const Value* find_parameter(const Model& model, const std::map<std::string, Value>& given,
                            const std::string& name) {
  const std::string owner = chain_of(model, given, name).back();
  if (const auto value = given.find(owner); value != given.end()) return &value->second;
  const auto fallback = model.defaults.find(owner);
  return fallback == model.defaults.end() || is_name(fallback->second.text) ? nullptr
                                                                            : &fallback->second;
}

const Value& ParameterLookup::require(const std::string& name) const {
  if (const Value* value = find(name)) return *value;
  if (std::ranges::count(model_.states, name) > 0)
    refuse("{}: {} is a state, and a value can't depend on its count; use a policy with `when`",
           model_.name, name);
  if (is_one_of(lower(name), "inf infinity nan"))
    refuse("{}: a value must be a finite number, and {} is none", model_.name, name);
  if (name == "t" || name == "time") {
    refuse(
        "{}: a value can't depend on the time {}; change it in steps, with --intervene scale: or "
        "with policies that have from and to. A parameter of that name needs a value",
        model_.name, name);
  }
  const std::string option = option_that_sets(name);
  const char* instead = name == "gamma"    ? ", or --infectious-period fixed:5"
                        : name == "sigma"  ? ", or --latent-period fixed:5"
                        : name == "degree" ? ", or --set degree=column:degree for each node's own"
                                           : "";
  refuse("the model {} needs {}; add for example {}{}0.1{}", model_.name, name, option,
         option.starts_with("--set") ? "=" : " ", instead);
}

}  // namespace netspread
