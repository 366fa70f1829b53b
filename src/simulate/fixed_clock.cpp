#include "simulate/fixed_clock.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace netspread {
namespace {

constexpr double odd_factors = 3 * 3 * 7;
constexpr double most_exact_ticks = 0x1p50;

double on_grid(double time, double ticks_per_unit) {
  return std::round(time * ticks_per_unit) / ticks_per_unit;
}

bool is_on_grid(double time, double ticks_per_unit) {
  return std::abs(on_grid(time, ticks_per_unit) - time) <= 1e-13 * time;
}

}  // namespace

FixedClock::FixedClock(const Plan& plan) {
  std::vector<double> lengths;
  if (plan.delay && plan.delay->is_fixed()) lengths.push_back(plan.delay->mean());
  rounds_all_ = !lengths.empty();
  for (const Sojourn& sojourn : plan.process.sojourns) {
    if (sojourn.period.is_fixed() && sojourn.period.mean() > 0)
      lengths.push_back(sojourn.period.mean());
  }
  for (const Policy& policy : plan.policies.list) {
    for (const Distribution& length :
         {policy.delay.period, policy.lasts.value_or(NodePeriods()).period}) {
      if (length.is_fixed() && length.mean() > 0 && !policy.name.empty())
        lengths.push_back(length.mean());
    }
    if (policy.every > 0) lengths.push_back(policy.every);
  }
  if (lengths.empty()) ticks_per_unit_ = odd_factors * 1e7;
  if (lengths.empty()) return;
  const double shortest = std::ranges::min(lengths);
  ticks_per_unit_ = odd_factors;
  while (shortest * ticks_per_unit_ < 1e8 && ticks_per_unit_ < 1e20) ticks_per_unit_ *= 10;
  const auto fits = [&](double length) { return is_on_grid(length, ticks_per_unit_); };
  if (!std::ranges::all_of(lengths, fits)) ticks_per_unit_ = odd_factors * 1e7 / shortest;
}

double FixedClock::add(double now, double length) const {
  const double sum = now + length;
  double ticks = ticks_per_unit_;
  for (int coarser = 0; coarser < 5 && sum * ticks > most_exact_ticks; ++coarser) ticks /= 10;
  if (!(sum * ticks <= most_exact_ticks)) return sum;
  if (rounds_all_) return std::max(now, on_grid(on_grid(now, ticks) + length, ticks));
  return is_on_grid(sum, ticks) ? std::max(now, on_grid(sum, ticks)) : sum;
}

}  // namespace netspread
