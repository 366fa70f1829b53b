#include "formats/table/row_filter.hpp"

#include <algorithm>
#include <cmath>

#include "base/durations.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

/// By its name in the file, or by what it holds.
std::size_t tested_column(const Condition& condition, const EdgeLayout& layout) {
  if (const auto column = find_column(layout.titles, condition.column)) return *column;
  if (const auto column = find_column(layout.names, condition.column)) return *column;
  if (lower(condition.column) == "source") return layout.source;
  if (lower(condition.column) == "target") return layout.target;
  std::vector<std::string> names = layout.titles.empty() ? layout.names : layout.titles;
  if (layout.titles.empty()) names.insert(names.begin(), {"source", "target"});
  refuse("{}: there is no column {}; the columns are {}", condition.where, quote(condition.column),
         quoted_names(names));
}

}  // namespace

RowFilter::RowFilter(const RowReader& reader, const EdgeLayout& layout) : reader_(reader) {
  const ReadSettings& settings = reader.text.settings;
  for (const Condition& condition : settings.conditions) {
    const std::size_t column = tested_column(condition, layout);
    std::optional<DateOrder> order;
    if (condition.time) {
      DateOrderFinder finder;
      for (const SampleRow& row : reader.sample) finder.see(cell_at(row, column));
      const auto& given = settings.dates.use();
      // Dates such as 01/01/2024 agree in every order, and say nothing of the rows after them.
      if (!finder.example().empty()) order = finder.order();
      if (given && given->order) order = given->order;
    }
    tests_.push_back({condition, column, NumberColumn(reader.separator() == ';'), order});
  }
}

bool RowFilter::reads(std::size_t column) const {
  return std::ranges::count(tests_, column, &Test::column) > 0;
}

bool RowFilter::keeps(const Cells& cells) {
  const bool kept =
      std::ranges::all_of(tests_, [&](Test& test) { return passes(test, cells[test.column]); });
  ++seen_;
  kept_ += kept;
  return kept;
}

bool RowFilter::passes(Test& test, std::string_view cell) const {
  const Condition& condition = test.condition;
  if (cell == condition.text) return condition.keeps_equal;
  const bool orders = condition.keeps_less != condition.keeps_greater;
  if (is_missing(cell)) return !orders && condition.keeps_less;
  std::optional<double> excess = difference(test, cell);
  if (!excess && (condition.time || condition.duration || (orders && condition.number))) {
    reader_.text.fail_at(reader_.line(),
                         "{} can't be compared with {} in {}; write both as numbers, as dates or "
                         "as lengths with units",
                         quote(cell), quote(condition.text), condition.where);
  }
  if (!excess && orders && looks_numeric(cell)) {
    refuse("{}: {} is not a number, as the column's values are; write one like 0.25",
           condition.where, quote(condition.text));
  }
  if (!excess) excess = cell.compare(condition.text);
  if (*excess == 0) return condition.keeps_equal;
  return *excess < 0 ? condition.keeps_less : condition.keeps_greater;
}

std::optional<double> RowFilter::difference(Test& test, std::string_view cell) const {
  const Condition& condition = test.condition;
  if (condition.number) {
    if (!spells_number(cell)) return std::nullopt;
    return test.numbers.read(cell, reader_.line()) - *condition.number;
  }
  if (const auto seconds = condition.duration ? to_duration(cell) : std::nullopt) {
    return *seconds - *condition.duration;
  }
  return condition.time ? time_difference(test, cell) : std::nullopt;
}

/// A date alone stands for its whole day, and a clock time for that time of any day.
std::optional<double> RowFilter::time_difference(const Test& test, std::string_view cell) const {
  const Timestamp& wanted = *test.condition.time;
  auto stamp = test.order ? to_timestamp(cell, *test.order) : to_timestamp(cell);
  if (!stamp && is_timestamp(cell)) {
    reader_.text.fail_at(
        reader_.line(),
        "the first rows don't settle day and month in {}; use --dates dmy, mdy or ymd",
        quote(cell));
  }
  if (!stamp) stamp = to_compact_timestamp(cell);
  if (!stamp || !(wanted.has_date ? stamp->has_date : stamp->has_clock)) return std::nullopt;
  if (wanted.has_date && wanted.has_clock) return stamp->seconds - wanted.seconds;
  const double local = stamp->seconds + stamp->zone;
  const double midnight = std::floor(local / seconds_per_day) * seconds_per_day;
  return (wanted.has_date ? midnight : local - midnight) - wanted.seconds;
}

void RowFilter::finish() const {
  if (empty()) return;
  for (const Test& test : tests_) {
    if (const auto fault = test.numbers.fault())
      reader_.text.fail_at(fault->line, "{}", fault->cause);
    test.numbers.note_doubt(reader_.text.name(), reader_.text.context.warnings);
  }
  reader_.text.context.warnings.add("{}: --where kept {} of {}, and all nodes", reader_.text.name(),
                                    readable(static_cast<double>(kept_)), counted(seen_, "row"));
}

}  // namespace netspread
