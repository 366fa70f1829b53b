#include "formats/table/time_cells.hpp"

#include <algorithm>
#include <cmath>

#include "base/durations.hpp"
#include "base/text.hpp"
#include "formats/table/time_columns.hpp"

namespace netspread {
namespace {

bool any_cell_is(const RowReader& reader, std::size_t column, bool (*test)(std::string_view)) {
  return std::ranges::any_of(reader.sample,
                             [&](const SampleRow& row) { return test(cell_at(row, column)); });
}

/// Digits alone count in their last place, as they would if they were taken for numbers.
double tick_of_compact(std::string_view digits) {
  if (digits.size() == 8) return seconds_per_day;
  return digits.size() == 4 || digits.size() == 12 ? 60 : 1;
}

}  // namespace

TimeCells::TimeCells(const RowReader& reader, const EdgeLayout& layout)
    : reader_(reader), date_(layout.date) {
  const auto duration = find_column(layout.names, "duration");
  const auto has_unit = [](std::string_view cell) { return to_duration(cell).has_value(); };
  if (duration && any_cell_is(reader, *duration, has_unit))
    columns_.push_back({"duration", *duration, {}});
  const auto time = find_column(layout.names, "time");
  if (!time) return;
  const DateStyle style = reader.text.settings.dates.use().value_or(DateStyle());
  given_order_ = style.order;
  if (style.numbers && date_ && !holds_timestamps(reader, *date_)) date_.reset();
  compact_ = !style.numbers && !date_ && holds_compact_times(reader, *time);
  if (!compact_ && !date_ && !any_cell_is(reader, *time, is_timestamp)) {
    if (!given_order_ || !reader.text.settings.conditions.empty()) return;
    refuse(
        "--dates: the times of {} are no dates; leave it out, or name them with --columns "
        "time=COLUMN",
        reader.text.name());
  }
  columns_.insert(columns_.begin(), {"time", *time, {}});
  if (const auto end = find_column(layout.names, "end")) columns_.push_back({"end", *end, {}});
}

bool TimeCells::reads(std::size_t column) const {
  return column == date_ || std::ranges::count(columns_, column, &Column::place) > 0;
}

void TimeCells::add(const Cells& cells, bool kept) {
  if (kept) lines_.push_back(reader_.line());
  for (Column& column : columns_) {
    std::string_view cell = cells[column.place];
    std::string joined;
    if (column.role != "duration" && !is_missing(cell)) {
      if (date_) cell = joined = fmt::format("{} {}", cells[*date_], cell);
      if (!given_order_) finder_.see(cell);
    }
    if (kept) column.cells.push_back(cell);
  }
}

void TimeCells::finish(Draft& draft) const {
  for (const Column& column : columns_) {
    if (column.role == "duration") {
      read_durations(column, draft);
    } else if (given_order_ || finder_.order()) {
      read_moments(column, draft);
    } else {
      draft.unusable_columns[column.role] =
          fmt::format("{}: {}", draft.text.name(), finder_.doubt());
    }
  }
}

void TimeCells::read_moments(const Column& column, Draft& draft) const {
  const DateOrder order = given_order_.value_or(finder_.order().value_or(DateOrder::ymd));
  TimeScale& scale = draft.time_scale;
  std::vector<double> values(lines_.size(), NAN);
  for (std::size_t row = 0; row < values.size(); ++row) {
    draft.text.context.control.check();
    const std::string_view cell = column.cells[row];
    if (is_missing(cell)) continue;
    const auto stamp = compact_ ? to_compact_timestamp(cell) : to_timestamp(cell, order);
    if (stamp && scale.tick == 0) {
      scale.tick = compact_ ? tick_of_compact(cell) : 1;
      scale.dated = scale.whole_days = stamp->has_date;
      if (compact_) {
        draft.text.context.warnings.add(
            "{}: times such as {} were read as {}; --dates numbers says otherwise",
            draft.text.name(), cell, stamp->has_date ? "dates" : "clock times");
      }
    }
    if (!stamp || stamp->has_date != scale.dated) {
      draft.unusable_columns[column.role] =
          fmt::format("{}: {} is not a date or time like the others; correct it, or use --dates",
                      draft.text.place(lines_[row]), quote(cell));
      return;
    }
    scale.whole_days &= std::fmod(stamp->seconds, seconds_per_day) == 0;
    values[row] = stamp->seconds / scale.tick;
  }
  draft.whole_columns.push_back({column.role, std::move(values)});
}

void TimeCells::read_durations(const Column& column, Draft& draft) const {
  std::vector<double> values(lines_.size(), NAN);
  bool noted = false;
  for (std::size_t row = 0; row < values.size(); ++row) {
    draft.text.context.control.check();
    const std::string_view cell = column.cells[row];
    if (is_missing(cell)) continue;
    const auto seconds = cell == "0" ? 0 : to_duration(cell);
    if (!seconds) {
      draft.unusable_columns["duration"] = fmt::format(
          "{}: {} is not a length of time like the others; write one like 90s or 0:01:30",
          draft.text.place(lines_[row]), quote(cell));
      return;
    }
    if (std::ranges::count(cell, ':') == 1 && !std::exchange(noted, true)) {
      draft.text.context.warnings.add("{}: durations such as {} were read as hours and minutes",
                                      draft.text.name(), quote(cell));
    }
    values[row] = *seconds;
  }
  draft.time_scale.durations_in_seconds = true;
  draft.whole_columns.push_back({"duration", std::move(values)});
}

}  // namespace netspread
