#pragma once

#include <string>
#include <vector>

#include "report/chart.hpp"

namespace netspread {

/// An axis fitted to its data: its range, and ticks at round numbers.
class AxisScale {
 public:
  struct Tick {
    double value;
    std::string label;
  };

  /// With `round_ends` the range grows to the next ticks, which leaves room around the data.
  AxisScale(const Chart::Axis& axis, const Numbers& values, bool round_ends);

  bool shows(double value) const;
  /// From 0 at the low end to 1 at the high one. Values beyond the range stay at its ends.
  double share(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void set_linear_ticks(const Chart::Axis& axis, bool round_ends, bool whole);
  void set_log_ticks(const Chart::Axis& axis);

  bool log_;
  double low_;
  double high_;
  std::vector<Tick> ticks_;
};

}  // namespace netspread
