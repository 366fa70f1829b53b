#include "model/distribution.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {

namespace {

using InDoubles = boost::math::policies::policy<
    boost::math::policies::promote_double<false>,
    boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

double normal_survival(double z) {
  return std::erfc(z / std::numbers::sqrt2) / 2;
}

Distribution uniform_between(double low, double high, std::string_view where) {
  if (low < 0) refuse("{}: it can't be negative", where);
  if (high < low) refuse("{}: give the lower end first", where);
  return Distribution::uniform(low, high);
}

}  // namespace

Distribution make_distribution(std::string_view kind, const std::map<std::string, double>& numbers,
                               std::string_view where) {
  if (kind == "fixed") return uniform_between(numbers.at("value"), numbers.at("value"), where);
  if (kind == "uniform") return uniform_between(numbers.at("low"), numbers.at("high"), where);
  for (const auto& [key, value] : numbers) {
    if (value <= 0) refuse("{}: {} must be above 0", where, key);
  }
  if (kind == "exponential") return Distribution::exponential(numbers.at("mean"));
  const bool has_sd = numbers.contains("sd");
  const double variation = has_sd ? std::pow(numbers.at("sd") / numbers.at("mean"), 2) : 1;
  if (!std::isfinite(variation)) refuse("{}: sd is too large beside the mean", where);
  if (kind == "normal") return Distribution::normal(numbers.at("mean"), numbers.at("sd"));
  if (kind == "lognormal") return Distribution::lognormal(numbers.at("mean"), numbers.at("sd"));
  const double shape = has_sd ? 1 / variation : numbers.at("shape");
  if (shape < 0.01 || shape > 1e6) {
    refuse(
        "{}: {}", where,
        has_sd ? "sd must be from 0.001 to 10 times the mean" : "shape must be from 0.01 to 1e6");
  }
  if (kind == "gamma") return Distribution::gamma(shape, numbers.at("mean"));
  return Distribution::weibull(shape, numbers.contains("mean")
                                          ? numbers.at("mean")
                                          : numbers.at("scale") * std::tgamma(1 + 1 / shape));
}

Distribution Distribution::uniform(double low, double high) {
  return {low == high ? Kind::fixed : Kind::uniform, low / 2 + high / 2, low, high};
}

Distribution Distribution::weibull(double shape, double mean) {
  return {Kind::weibull, mean, shape, mean / std::tgamma(1 + 1 / shape)};
}

Distribution Distribution::lognormal(double mean, double sd) {
  const double variance = std::log1p(std::pow(sd / mean, 2));
  return {Kind::lognormal, mean, std::log(mean) - variance / 2, std::sqrt(variance)};
}

Distribution Distribution::normal(double mean, double sd) {
  const double z = mean / sd;
  const double density = std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  return {Kind::normal, mean + sd * density / normal_survival(-z), mean, sd};
}

double Distribution::sample(Random& random) const {
  switch (kind_) {
    case Kind::normal:
      while (true) {  // The mean is above 0, so most draws are.
        if (const double value = first_ + second_ * random.normal(); value > 0) return value;
      }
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
    case Kind::gamma:
      return boost::math::gamma_q(first_, x / second_, InDoubles());
    case Kind::normal:
      return normal_survival((x - first_) / second_) / normal_survival(-first_ / second_);
    case Kind::lognormal:
      return std::erfc((std::log(x) - first_) / (second_ * std::numbers::sqrt2)) / 2;
    case Kind::exponential:
    case Kind::weibull:
      return std::exp(-std::pow(x / second_, first_));
  }
  return x < first_ ? 1 : 0;
}

double Distribution::density(double x) const {
  const auto bell = [&](double value) {
    const double z = (value - first_) / second_;
    return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2 / second_;
  };
  if (x <= 0 || std::isinf(x)) return 0;
  switch (kind_) {
    case Kind::fixed:
    case Kind::uniform:
      break;
    case Kind::gamma:
      return boost::math::gamma_p_derivative(first_, x / second_, InDoubles()) / second_;
    case Kind::normal:
      return bell(x) / normal_survival(-first_ / second_);
    case Kind::lognormal:
      return bell(std::log(x)) / x;
    case Kind::exponential:
    case Kind::weibull: {
      const double hazard = std::min(std::pow(x / second_, first_), 1e300);
      return hazard * std::exp(-hazard) * first_ / x;
    }
  }
  return x >= first_ && x <= second_ ? 1 / (second_ - first_) : 0;
}

double Distribution::quantile(double share) const {
  double low = -200, high = 200;  // logarithms of multiples of the mean
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (survival(mean_ * std::exp(middle)) > 1 - share ? low : high) = middle;
  }
  return mean_ * std::exp(low);
}

Distribution Distribution::scaled(double factor) const {
  if (kind_ == Kind::lognormal) return {kind_, mean_ * factor, first_ + std::log(factor), second_};
  const bool has_shape =
      kind_ == Kind::exponential || kind_ == Kind::gamma || kind_ == Kind::weibull;
  return {kind_, mean_ * factor, has_shape ? first_ : first_ * factor, second_ * factor};
}

std::uint32_t Distribution::sample_steps(Random& random) const {
  constexpr double beyond_any_run = 0x1p31;
  return static_cast<std::uint32_t>(std::clamp(sample(random) + 0.5, 1.0, beyond_any_run));
}

double Distribution::steps_survival(std::uint32_t steps) const {
  return steps == 0 ? 1 : survival(steps + 0.5);
}

}  // namespace netspread
