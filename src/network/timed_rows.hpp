#pragma once

#include <string>
#include <vector>

#include "network/build.hpp"

namespace netspread {

/// The rows of a contact list that has a time column, as they were before pairs were merged.
struct TimedRows {
  std::vector<EdgeRow> rows;
  std::vector<double> times;      // NaN is a missing value
  std::vector<double> durations;  // empty without such a column
  std::string fault;              // why the times or durations can't be used, if so
};

}  // namespace netspread
