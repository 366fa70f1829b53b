#include "simulate/statistics/statistics.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace netspread {
namespace {

/// Counting is quicker than selecting, if all are whole numbers that lie close together.
bool set_quantiles_by_counting(const std::vector<double>& values, Statistics& statistics) {
  const auto [low, high] = std::ranges::minmax(values);
  if (!(high - low < static_cast<double>(values.size())) || std::abs(low) > 1e12) return false;
  const auto first = static_cast<std::int64_t>(low);
  std::vector<std::size_t> up_to(static_cast<std::size_t>(high - low) + 1);
  for (const double value : values) {
    const auto whole = static_cast<std::int64_t>(value);
    if (static_cast<double>(whole) != value || static_cast<double>(first) != low) return false;
    ++up_to[whole - first];
  }
  std::partial_sum(up_to.begin(), up_to.end(), up_to.begin());
  statistics.set_quantiles(static_cast<double>(values.size()), [&](std::size_t rank) {
    return static_cast<double>(first + (std::ranges::upper_bound(up_to, rank) - up_to.begin()));
  });
  return true;
}

}  // namespace

Statistics statistics_of(std::vector<double> values) {
  Statistics statistics;
  if (values.empty()) return statistics;
  const auto count = static_cast<double>(values.size());
  statistics.mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values)
    squares += (value - statistics.mean) * (value - statistics.mean);
  statistics.sd = std::sqrt(squares / std::max(1.0, count - 1));
  statistics.se = statistics.sd / std::sqrt(count);
  if (std::isfinite(statistics.mean) && set_quantiles_by_counting(values, statistics))
    return statistics;
  // Ranks are asked for in rising order, so each narrows the search.
  auto unsettled = values.begin();
  statistics.set_quantiles(count, [&](std::size_t rank) {
    const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank);
    if (place < unsettled) return *place;
    if (place == unsettled) {
      std::iter_swap(place, std::min_element(place, values.end()));
    } else {
      std::nth_element(unsettled, place, values.end());
    }
    unsettled = place + 1;
    return *place;
  });
  return statistics;
}

Interval wilson_interval(double successes, double trials) {
  constexpr double z = 1.959963984540054;
  const double centre = (successes + z * z / 2) / (trials + z * z);
  const double reach =
      z * std::sqrt(successes * (trials - successes) / trials + z * z / 4) / (trials + z * z);
  return {successes == 0 ? 0 : centre - reach, successes == trials ? 1 : centre + reach};
}

}  // namespace netspread
