#include "simulate/statistics/statistics.hpp"

#include <algorithm>
#include <numeric>

namespace netspread {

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
  auto unsettled =
      values.begin();  // Ranks are asked for in rising order, so each narrows the search.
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
