#include "formats/table/time_columns.hpp"

#include <algorithm>
#include <functional>

#include "base/dates.hpp"
#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/edge_layout.hpp"

namespace netspread {
namespace {

using CellTest = bool (*)(std::string_view);

/// Of the cells that aren't missing; false if all are.
bool all_cells(const RowReader& reader, std::size_t column, CellTest test) {
  bool any = false;
  for (const SampleRow& row : reader.sample) {
    const std::string_view cell = cell_at(row, column);
    if (is_missing(cell)) continue;
    if (!test(cell)) return false;
    any = true;
  }
  return any;
}

bool is_bare_date(std::string_view cell) {
  const auto stamp = to_compact_timestamp(cell);
  if (stamp) return !stamp->has_clock;
  return is_timestamp(cell) && cell.find(':') == std::string_view::npos;
}

bool is_bare_clock(std::string_view cell) {
  auto stamp = to_timestamp(cell);
  if (!stamp) stamp = to_compact_timestamp((cell.size() == 3 ? "0" : "") + std::string(cell));
  return stamp && !stamp->has_date;
}

bool names_moment(const std::string& name, std::string_view words) {
  const std::string stem = plain_name(name);
  for (const std::string_view word : {"timestamp", "datetime", "time", "date", "t"}) {
    if (stem.starts_with(word) && is_one_of(stem.substr(word.size()), words)) return true;
    if (stem.ends_with(word) && is_one_of(stem.substr(0, stem.size() - word.size()), words))
      return true;
  }
  return is_one_of(stem, words);
}

/// The first column without a role that passes the test.
std::optional<std::size_t> free_column(const EdgeLayout& layout,
                                       const std::function<bool(std::size_t)>& test) {
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const std::string& name = layout.names[column];
    if (!name.empty() && !is_one_of(name, "time end duration") && test(column)) return column;
  }
  return std::nullopt;
}

/// Clock times take their day from a column of dates.
void pair_date_with_clock(EdgeLayout& layout, const RowReader& reader) {
  const auto time = find_column(layout.names, "time");
  if (!time || layout.date) return;
  const auto dates = [&](std::size_t column) {
    return all_cells(reader, column, is_bare_date) &&
           (column == time || is_one_of(plain_name(layout.names[column]), "date day startdate"));
  };
  const auto clocks = [&](std::size_t column) {
    const std::string& name = layout.names[column];
    return (names_time(name) || names_start(name) || is_one_of(plain_name(name), "clock hour")) &&
           all_cells(reader, column, is_bare_clock);
  };
  if (clocks(*time)) {
    layout.date = free_column(layout, dates);
  } else if (const auto clock = dates(*time) ? free_column(layout, clocks) : std::nullopt) {
    layout.date = time;
    layout.names[*time] = "date";
    layout.names[*clock] = "time";
  }
}

}  // namespace

bool names_time(const std::string& name) {
  return is_one_of(plain_name(name), "t time timestamp date datetime unixtime");
}

bool names_start(const std::string& name) {
  return names_moment(name, "start begin onset");
}

bool names_end(const std::string& name) {
  return names_moment(name, "end stop finish terminus");
}

bool holds_timestamps(const RowReader& reader, std::size_t column) {
  return all_cells(reader, column, is_timestamp);
}

bool holds_compact_times(const RowReader& reader, std::size_t column) {
  const auto date = [](std::string_view cell) {
    return cell.size() >= 8 && to_compact_timestamp(cell);
  };
  const auto clock = [](std::string_view cell) {
    return cell.size() < 8 && to_compact_timestamp(cell);
  };
  const auto padded = [&](const SampleRow& row) { return cell_at(row, column).starts_with('0'); };
  return all_cells(reader, column, date) ||
         (all_cells(reader, column, clock) && std::ranges::any_of(reader.sample, padded));
}

void name_time_columns(EdgeLayout& layout, const RowReader& reader) {
  const auto give = [&](const char* role, const std::function<bool(std::size_t)>& test) {
    if (std::ranges::count(layout.names, role) > 0) return;
    const auto column = free_column(layout, [&](std::size_t candidate) {
      const std::string& name = layout.names[candidate];
      const bool in_use =
          lower(name) != role && !names_time(name) && reader.text.settings.wants_column(name);
      return candidate != layout.date && !in_use && test(candidate);
    });
    if (column) layout.names[*column] = role;
  };
  const auto dated = [&](std::size_t column) { return holds_timestamps(reader, column); };
  const auto called = [&](std::size_t column) { return plain_name(layout.names[column]); };
  give("time", [&](std::size_t column) { return called(column) == "time"; });
  give("time", [&](std::size_t column) { return names_time(layout.names[column]); });
  give("time", [&](std::size_t column) { return names_start(layout.names[column]); });
  give("time",
       [&](std::size_t column) { return !names_end(layout.names[column]) && dated(column); });
  if (!find_column(layout.names, "time")) return;
  pair_date_with_clock(layout, reader);
  give("end", [&](std::size_t column) {
    return names_end(layout.names[column]) || (called(column) == "to" && dated(column));
  });
}

}  // namespace netspread
