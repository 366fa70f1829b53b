#include "report/charts/series_columns.hpp"

#include <cmath>

namespace netspread {

SeriesColumns::SeriesColumns(const Table& table, std::size_t parts)
    : parts_(parts),
      times_(table.numbers("time")),
      means_(table.numbers("mean")),
      lows_(table.numbers("q05")),
      highs_(table.numbers("q95")) {
  const TextList& states = table.texts("state");
  for (std::size_t row = 0; row < states.size() && (row == 0 || states[row] != states[0]); ++row)
    names_.emplace_back(states[row]);
}

bool SeriesColumns::has_bands() const {
  return !std::isnan(lows_.at(0)) && lows_ != highs_;
}

Chart::Trace SeriesColumns::trace(std::size_t part, std::size_t quantity, bool with_band,
                                  double factor) const {
  Chart::Trace trace;
  for (std::size_t row = part * names_.size() + quantity; row < times_.size();
       row += parts_ * names_.size()) {
    trace.x.push_back(times_[row]);
    trace.y.push_back(means_[row] * factor);
    if (!with_band) continue;
    trace.low.push_back(lows_[row] * factor);
    trace.high.push_back(highs_[row] * factor);
  }
  return trace;
}

}  // namespace netspread
