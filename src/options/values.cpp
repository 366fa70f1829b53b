#include "options/values.hpp"
#include <cmath>
#include "base/table.hpp"

namespace netspread {
namespace {

double take_positive(Spec& spec, std::string_view key) {
  const double value = spec.take_number(key);
  if (value <= 0) refuse("{}: {} must be above 0", spec.where(), key);
  return value;
}

double take_shape(Spec& spec) {
  const double shape = take_positive(spec, "shape");
  if (shape < 0.01 || shape > 1e6) refuse("{}: shape must be from 0.01 to 1e6", spec.where());
  return shape;
}

decltype(Value::form) read_form(Spec spec) {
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
    } else {
      value.form = read_form(Spec(text, value.source));
    }
  } catch (const InputError& fault) {
    value.form = Value::Unusable{fault.what()};
  }
  return value;
}

std::optional<Distribution> read_distribution(Spec& spec) {
  const std::string& kind = spec.kind();
  if (kind == "fixed" || kind == "uniform") {
    const bool fixed = kind == "fixed";
    spec.finish(fixed ? 1 : 2, fixed ? "fixed:2" : "uniform:0.05,0.45");
    const double low = parse_number(spec.arguments().front(), spec.where());
    const double high = parse_number(spec.arguments().back(), spec.where());
    if (low < 0) refuse("{}: it can't be negative", spec.where());
    if (high < low) refuse("{}: give the lower end first", spec.where());
    return Distribution::uniform(low, high);
  }
  if (kind == "exponential") {
    const double mean = take_positive(spec, "mean");
    spec.finish(0, "exponential:mean=5");
    return Distribution::exponential(mean);
  }
  if (kind == "gamma" || kind == "weibull") {
    const double shape = take_shape(spec);
    const double mean = take_positive(spec, "mean");
    spec.finish(0, kind + ":shape=2,mean=5");
    return kind == "gamma" ? Distribution::gamma(shape, mean) : Distribution::weibull(shape, mean);
  }
  if (kind != "lognormal") return std::nullopt;
  const double mean = take_positive(spec, "mean");
  const double sd = take_positive(spec, "sd");
  spec.finish(0, "lognormal:mean=5,sd=2");
  if (!std::isfinite(std::pow(sd / mean, 2)))
    refuse("{}: sd is too large beside the mean", spec.where());
  return Distribution::lognormal(mean, sd);
}

NamedNumbers take_numbers(Spec& spec) {
  NamedNumbers numbers;
  for (const auto& [name, text] : spec.take_all())
    numbers.emplace_back(name, parse_number(text, spec.where()));
  return numbers;
}

}  // namespace netspread
