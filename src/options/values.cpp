#include "options/values.hpp"
#include <algorithm>
#include "base/table.hpp"
#include "model/model.hpp"
#include "options/expression.hpp"

namespace netspread {
namespace {

bool is_arithmetic(std::string_view text) {
  return text.find_first_of("+-*/^()") != std::string_view::npos || text.starts_with("source.") ||
         text.starts_with("target.");
}

/// The text of each number of a distribution, by its name. Nothing if the spec is none.
std::optional<Spec::Pairs> take_law_texts(Spec& spec) {
  const std::string& kind = spec.kind();
  if (kind == "fixed") {
    spec.finish(1, "fixed:2");
    return Spec::Pairs{{"value", spec.arguments()[0]}};
  }
  if (kind == "uniform") {
    spec.finish(2, "uniform:0.05,0.45");
    return Spec::Pairs{{"low", spec.arguments()[0]}, {"high", spec.arguments()[1]}};
  }
  std::vector<std::string> keys;
  if (kind == "exponential") keys = {"mean"};
  if (kind == "gamma" || kind == "weibull") keys = {"shape", "mean"};
  if (kind == "weibull" && spec.has("scale") && !spec.has("mean")) keys = {"shape", "scale"};
  if (kind == "lognormal" || kind == "normal" ||
      (kind == "gamma" && spec.has("sd") && !spec.has("shape")))
    keys = {"mean", "sd"};
  if (keys.empty()) return std::nullopt;
  Spec::Pairs texts;
  std::vector<std::string> example;
  for (const std::string& key : keys) {
    const auto text = spec.take(key);
    if (!text) refuse("{}: add {}=NUMBER", spec.where(), key);
    texts.emplace_back(key, *text);
    example.push_back(key + (key == "shape" || key == "sd" ? "=2" : "=5"));
  }
  spec.finish(0, kind + ':' + join(example, ","));
  return texts;
}

/// Nothing if all the texts are numbers, or something that is no expression.
std::optional<Value::Parametric> read_parametric(Spec spec) {
  const bool by = spec.kind() == "by";
  const auto texts = by ? spec.take_all() : take_law_texts(spec).value_or(Spec::Pairs());
  const auto is_formula = [](const auto& entry) {
    return !to_number(entry.second) && (is_name(entry.second) || is_arithmetic(entry.second));
  };
  if (std::ranges::none_of(texts, is_formula)) return std::nullopt;
  if (by) spec.finish(1, "by:profile,A=0.1,B=0.3");
  Value::Parametric parametric{spec.kind(), by ? spec.arguments()[0] : ""};
  for (const auto& [key, text] : texts)
    parametric.numbers.emplace_back(key, read_expression(text, spec.where()));
  return parametric;
}

decltype(Value::form) read_form(Spec spec) {
  if (auto parametric = read_parametric(spec)) return std::move(*parametric);
  const std::vector<std::string>& arguments = spec.arguments();
  if (spec.kind() == "column") {
    spec.finish(1, "column:NAME");
    return Value::Column{arguments[0]};
  }
  if (spec.kind() == "by") {
    NamedNumbers values = take_numbers(spec);
    spec.finish(1, "by:profile,A=0.1,B=0.3");
    return Value::ByGroup{arguments[0], std::move(values)};
  }
  if (spec.kind() == "scale") {
    spec.finish(3, "scale:betweenness,0.05,0.45");
    return Value::Rescaled{arguments[0], parse_number(arguments[1], spec.where()),
                           parse_number(arguments[2], spec.where())};
  }
  if (const auto law = read_distribution(spec)) return *law;
  return Value::Unusable();
}

}  // namespace

Value read_value(std::string_view text, std::string source) {
  Value value{.text = std::string(text), .source = std::move(source)};
  try {
    if (const auto number = to_number(text)) {
      value.form = *number;
    } else if (text.find(':') == std::string_view::npos && is_arithmetic(text)) {
      value.form = read_expression(text, value.where());
    } else {
      value.form = read_form(Spec(text, value.source));
    }
  } catch (const InputError& fault) {
    value.form = Value::Unusable{fault.what()};
  }
  return value;
}

Value read_value_or_name(std::string_view text, std::string source) {
  Value value = read_value(text, std::move(source));
  if (is_name(text)) value.form = Value::Parameter();
  return value;
}

std::optional<Distribution> read_distribution(Spec& spec) {
  const auto texts = take_law_texts(spec);
  if (!texts) return std::nullopt;
  std::map<std::string, double> numbers;
  for (const auto& [key, text] : *texts) numbers[key] = parse_number(text, spec.where());
  return make_distribution(spec.kind(), numbers, spec.where());
}

NamedNumbers take_numbers(Spec& spec) {
  NamedNumbers numbers;
  for (const auto& [name, text] : spec.take_all())
    numbers.emplace_back(name, parse_number(text, spec.where()));
  return numbers;
}

}  // namespace netspread
