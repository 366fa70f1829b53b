#include "model/rounding.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace netspread {
namespace {

constexpr double tolerated_shift = 0.05;

Distribution with_mean_kept(const Distribution& law, int least, std::string_view where) {
  const double mean = law.mean();
  const bool is_long = mean > 1 / tolerated_shift;  // Rounding moves it by under a step.
  if (law.is_fixed() || is_long ||
      std::abs(mean_in_steps(law, least) - mean) <= tolerated_shift * mean)
    return law;
  if (mean * (1 + tolerated_shift) < least) {
    refuse(
        "{}: in discrete time it lasts at least one step, so its mean can't be {:g}; use shorter "
        "steps, or --time continuous",
        where, mean);
  }
  if (mean <= least * (1 + 1e-9)) return Distribution::uniform(least, least);
  const auto excess = [&](double log_factor) {
    return mean_in_steps(law.scaled(std::exp(log_factor)), least) - mean;
  };
  // A rounded mean lies within a step of the law's own.
  const double low = std::log((mean - least) / mean / 4), high = std::log((mean + 1) / mean);
  std::uintmax_t tries = 100;
  const auto [below, above] = boost::math::tools::toms748_solve(
      excess, low, high, [](double a, double b) { return b - a < 1e-10; }, tries);
  return law.scaled(std::exp((below + above) / 2));
}

}  // namespace

double mean_in_steps(const Distribution& law, int least) {
  // The sum of the chances to outlast each step, in ever longer strides through a long tail.
  double mean = least;
  for (double step = least, beyond = 1; beyond * (step + 1) > 1e-10 && step < 1e15;) {
    const double stride = 1 + std::floor(step / 64);
    beyond = law.survival(step + stride / 2);
    mean += stride * beyond;
    step += stride;
  }
  return mean;
}

NodePeriods in_steps(NodePeriods periods, int least, const Tracked<Rounding>& rounding,
                     std::string_view where) {
  if (std::ranges::all_of(periods.periods(), &Distribution::is_fixed) ||
      rounding.use() == Rounding::nearest)
    return periods;
  if (periods.by_node.empty()) return {with_mean_kept(periods.period, least, where)};
  std::map<Distribution, Distribution> known;
  for (Distribution& law : periods.by_node) {
    if (!known.contains(law)) known.emplace(law, with_mean_kept(law, least, where));
    law = known.at(law);
  }
  periods.period = std::ranges::max(periods.by_node, {}, &Distribution::mean);
  return periods;
}

}  // namespace netspread
