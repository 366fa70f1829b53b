#include "theory/period_law.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "base/text.hpp"

namespace netspread {

DistinctPeriods::DistinctPeriods(const Process& process, const Sojourn& sojourn) {
  constexpr std::size_t most_laws = 1000;
  if (sojourn.by_node.empty()) laws.push_back(sojourn.period);
  std::map<std::pair<double, double>, std::uint16_t> known;  // Two numbers fix a law of any kind.
  for (const Distribution& law : sojourn.by_node) {
    const auto [entry, fresh] =
        known.try_emplace({law.mean(), law.shape()}, static_cast<std::uint16_t>(laws.size()));
    if (fresh) laws.push_back(law);
    places.push_back(entry->second);
    if (laws.size() <= most_laws) continue;
    refuse(
        "the period in {} differs by node in over {} ways, too many for the equations; give its "
        "numbers by group, or use simulate",
        process.model.states[sojourn.from], readable(most_laws));
  }
}

PeriodLaw::PeriodLaw(const Distribution& period, Time time) : period_(period), time_(time) {
  if (period.kind() == Distribution::Kind::fixed) {
    atoms_.push_back({mean_ = period.mean(), 1});
  } else if (time == Time::discrete) {
    add_steps(period);
  } else {
    mean_ = period.mean();
  }
}

const std::vector<PeriodLaw::Atom>& PeriodLaw::atoms() const {
  if (atoms_.empty() && time_ == Time::continuous) add_quantiles();
  return atoms_;
}

/// Single steps at first, and bins of a thousandth of the length in a long tail.
void PeriodLaw::add_steps(const Distribution& period) {
  double left = 1;
  for (std::uint32_t done = 0; left > 1e-15 && done < 1U << 31;) {
    const std::uint32_t width = 1 + done / 1000;
    const double later = period.steps_survival(done + width);
    if (later < left) {
      atoms_.push_back({done + (width + 1) / 2.0, left - later});
      mean_ += atoms_.back().length * atoms_.back().chance;
    }
    left = later;
    done += width;
  }
}

/// Tanh-sinh quadrature over the quantiles, which copes with any tail.
void PeriodLaw::add_quantiles() const {
  constexpr double step = 1.0 / 16;
  for (int i = -50; i <= 50; ++i) {
    const double stretched = std::numbers::pi * std::sinh(i * step);
    const double above = 1 / (1 + std::exp(stretched));
    double low = -200, high = 200;  // logarithms of multiples of the mean
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (period_.survival(mean_ * std::exp(middle)) > above ? low : high) = middle;
    }
    const double density = std::numbers::pi * std::cosh(i * step) * above * (1 - above);
    atoms_.push_back({mean_ * std::exp(low), step * density});
  }
}

double PeriodLaw::rate_of(double leaving) const {
  return time_ == Time::discrete ? -std::log1p(-std::min(leaving, 1.0)) : leaving;
}

double PeriodLaw::outlasts(double leaving) const {
  if (leaving == 0) return 1;
  const double rate = rate_of(leaving);
  double total = 0;
  for (const auto [length, chance] : atoms()) total += chance * std::exp(-rate * length);
  return total;
}

double PeriodLaw::mean_sojourn(double leaving) const {
  if (leaving == 0) return mean_;
  const double rate = rate_of(leaving);
  double total = 0;
  for (const auto [length, chance] : atoms()) total -= chance * std::expm1(-rate * length);
  return total / leaving;
}

}  // namespace netspread
