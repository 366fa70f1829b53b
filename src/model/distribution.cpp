#include "model/distribution.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {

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
