#pragma once

#include <string>
#include <vector>

#include "report/chart.hpp"

namespace netspread {

/// A table like `series`, whose rows go through each quantity of each part at each time.
class SeriesColumns {
 public:
  SeriesColumns(const Table& table, std::size_t parts);

  /// The states, then any totals and statuses, and in `incidence` the infected.
  const std::vector<std::string>& names() const { return names_; }
  bool has_bands() const;
  /// Part 0 is the whole network.
  Chart::Trace trace(std::size_t part, std::size_t quantity, bool with_band,
                     double factor = 1) const;

 private:
  std::vector<std::string> names_;
  std::size_t parts_;
  Numbers times_, means_, lows_, highs_;
};

}  // namespace netspread
