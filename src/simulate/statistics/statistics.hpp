#pragma once

#include <cmath>
#include <vector>

namespace netspread {

/// How a number varies over runs. Quantiles interpolate between order statistics, as NumPy's and
/// R's defaults do. The sd of one run is 0; with no runs every member is NaN.
struct Statistics {
  double mean = NAN;
  double sd = NAN;
  double se = NAN;
  double q05 = NAN;
  double median = NAN;
  double q95 = NAN;

  /// `ranked(k)` is the k-th smallest of `count` values, from 0.
  template <typename Ranked>
  void set_quantiles(double count, Ranked ranked) {
    const auto at = [&](double percent) {
      const double hundredths = percent * (count - 1);  // whole, so that no rounding creeps in
      const double below = std::floor(hundredths / 100);
      const double low = ranked(static_cast<std::size_t>(below));
      const double part = hundredths - 100 * below;
      if (part == 0) return low;
      const double high = ranked(static_cast<std::size_t>(below) + 1);
      return low == high ? low : (low * (100 - part) + high * part) / 100;
    };
    q05 = at(5);
    median = at(50);
    q95 = at(95);
  }
};

Statistics statistics_of(std::vector<double> values);

struct Interval {
  double low;
  double high;
};

/// Wilson's 95% interval for a probability [Wilson1927], which stays sensible at 0 and 1.
Interval wilson_interval(double successes, double trials);

}  // namespace netspread
