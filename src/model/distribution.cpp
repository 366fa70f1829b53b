#include "model/distribution.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "base/text.hpp"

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

}  // namespace

std::optional<Distribution> Distribution::read(Spec& spec) {
  const std::string& kind = spec.kind();
  if (kind == "fixed" || kind == "uniform") {
    const bool fixed = kind == "fixed";
    spec.finish(fixed ? 1 : 2, fixed ? "fixed:2" : "uniform:0.05,0.45");
    const double low = parse_number(spec.arguments().front(), spec.where());
    const double high = parse_number(spec.arguments().back(), spec.where());
    if (low < 0) refuse("{}: it can't be negative", spec.where());
    if (high < low) refuse("{}: give the lower end first", spec.where());
    return Distribution(low == high ? Kind::fixed : Kind::uniform, low / 2 + high / 2, low, high);
  }
  if (kind == "exponential") {
    const double mean = take_positive(spec, "mean");
    spec.finish(0, "exponential:mean=5");
    return Distribution(Kind::exponential, mean, 1, mean);
  }
  if (kind == "gamma" || kind == "weibull") {
    const double shape = take_shape(spec);
    const double mean = take_positive(spec, "mean");
    spec.finish(0, kind + ":shape=2,mean=5");
    if (kind == "gamma") return Distribution(Kind::gamma, mean, shape, mean / shape);
    return Distribution(Kind::weibull, mean, shape, mean / std::tgamma(1 + 1 / shape));
  }
  if (kind == "lognormal") {
    const double mean = take_positive(spec, "mean");
    const double variance = std::log1p(std::pow(take_positive(spec, "sd") / mean, 2));
    spec.finish(0, "lognormal:mean=5,sd=2");
    if (!std::isfinite(variance)) refuse("{}: sd is too large beside the mean", spec.where());
    return Distribution(Kind::lognormal, mean, std::log(mean) - variance / 2, std::sqrt(variance));
  }
  return std::nullopt;
}

double Distribution::sample(Random& random) const {
  switch (kind_) {
    case Kind::fixed:
      break;
    case Kind::uniform:
      return first_ + (second_ - first_) * random.uniform();
    case Kind::exponential:
      return second_ * random.exponential();
    case Kind::gamma:
      return second_ * random.gamma(first_);
    case Kind::lognormal:
      return std::exp(first_ + second_ * random.normal());
    case Kind::weibull:
      return second_ * std::pow(random.exponential(), 1 / first_);
  }
  return first_;
}

double Distribution::survival(double x) const {
  if (x <= 0 && kind_ != Kind::fixed) return 1;
  if (std::isinf(x)) return 0;
  switch (kind_) {
    case Kind::fixed:
      break;
    case Kind::uniform:
      return std::clamp((second_ - x) / (second_ - first_), 0.0, 1.0);
    case Kind::gamma: {
      using namespace boost::math::policies;
      const policy<promote_double<false>, overflow_error<ignore_error>> in_doubles;
      return boost::math::gamma_q(first_, x / second_, in_doubles);
    }
    case Kind::lognormal:
      return std::erfc((std::log(x) - first_) / (second_ * std::numbers::sqrt2)) / 2;
    case Kind::exponential:
    case Kind::weibull:
      return std::exp(-std::pow(x / second_, first_));
  }
  return x < first_ ? 1 : 0;
}

std::uint32_t Distribution::sample_steps(Random& random) const {
  constexpr double beyond_any_run = 0x1p31;
  return static_cast<std::uint32_t>(std::clamp(sample(random) + 0.5, 1.0, beyond_any_run));
}

double Distribution::steps_survival(std::uint32_t steps) const {
  return steps == 0 ? 1 : survival(steps + 0.5);
}

}  // namespace netspread
