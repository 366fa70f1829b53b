#pragma once

#include <string>
#include <vector>

#include "network/build.hpp"

namespace netspread {

/// What the numbers of a contact list's times and durations count.
struct TimeScale {
  double tick = 0;          // the seconds in one unit of the times; 0 if they are plain numbers
  bool dated = false;       // they count from 1970, not from midnight
  bool whole_days = false;  // all are at midnight
  bool durations_in_seconds = false;
  bool durations_from_ends = false;  // so in the unit of the times
};

/// The rows of a contact list that has a time column, as they were before pairs were merged.
struct TimedRows {
  std::vector<EdgeRow> rows;
  std::vector<double> times;      // NaN is a missing value
  std::vector<double> durations;  // empty without such a column
  std::string fault;              // why the times or durations can't be used, if so
  TimeScale scale;
};

}  // namespace netspread
