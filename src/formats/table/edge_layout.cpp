// A first row is a header if it has well-known names for an edge's ends, or if it is all words
// above a column of numbers. Names such as `u v` or `node1 node2` could be labels too, and count
// only if the labels below look different.
#include "formats/table/edge_layout.hpp"

#include <algorithm>
#include <set>

#include <cmath>
#include <deque>
#include <map>
#include "base/text.hpp"
#include "formats/readers/draft.hpp"
#include "formats/table/cells.hpp"

namespace netspread {
namespace {

constexpr std::size_t rows_searched_for_header = 12;

/// The same for v1 and v20, and for all single letters.
std::string label_shape(std::string_view label) {
  if (label.size() == 1 && !looks_numeric(label)) return "?";
  return std::string(label.substr(0, label.find_first_of("0123456789")));
}

bool has_words_above_numbers(const std::deque<SampleRow>& sample) {
  const std::vector<std::string>& first = sample.front().cells;
  if (std::ranges::any_of(first, looks_numeric)) return false;
  const std::size_t shift = sample.back().cells.size() == first.size() + 1 ? 1 : 0;
  for (std::size_t column = 0; column < first.size(); ++column) {
    std::size_t numbers = 0, words = 0;
    for (std::size_t row = 1; row < sample.size(); ++row) {
      const auto& cells = sample[row].cells;
      if (column + shift >= cells.size() || is_missing(cells[column + shift])) continue;
      const std::string& cell = cells[column + shift];
      ++(looks_numeric(cell) || (is_timestamp(cell) && !is_timestamp(first[column])) ? numbers
                                                                                     : words);
    }
    if (numbers > 0 && words == 0 && !is_missing(first[column])) return true;
  }
  return false;
}

/// Whether the first row's labels occur again below, as labels do and column names don't.
bool first_labels_recur(const std::deque<SampleRow>& sample, std::size_t first, std::size_t second,
                        std::string (*shape)(std::string_view)) {
  const auto& top = sample.front().cells;
  if (std::max(first, second) >= top.size()) return false;
  const std::string wanted[] = {shape(top[first]), shape(top[second])};
  return std::any_of(sample.begin() + 1, sample.end(), [&](const SampleRow& row) {
    const auto recurs = [&](std::size_t column) {
      return column < row.cells.size() && std::ranges::count(wanted, shape(row.cells[column])) > 0;
    };
    return row.cells != top && (recurs(first) || recurs(second));
  });
}

bool starts_with_header(const std::deque<SampleRow>& sample) {
  const auto& first = sample.front().cells;
  if (names_edge_ends(first)) return true;
  const std::vector<EndColumns> ends = named_end_columns(first);
  if (first.size() > 2 && (first[0].empty() || first[0] == "Unnamed: 0")) return true;  // an index
  if (first.size() > 1 && first[0] == "0" && first[1] == "1" && sample.size() > 1) {  // from pandas
    return std::all_of(sample.begin() + 1, sample.end(),
                       [](const SampleRow& row) { return !looks_numeric(row.cells[0]); });
  }
  if (has_words_above_numbers(sample)) {
    const auto same = [](std::string_view label) { return std::string(label); };
    return !ends.empty() || !first_labels_recur(sample, 0, 1, same);
  }
  return !ends.empty() && sample.size() > 1 && std::ranges::none_of(first, looks_numeric) &&
         !first_labels_recur(sample, ends[0].source, ends[0].target, label_shape);
}

std::vector<std::string> take_edge_header(RowReader& reader) {
  const std::size_t searched = reader.known_header() ? 0 : rows_searched_for_header;
  for (std::size_t row = 0; row < std::min(searched, reader.sample.size()); ++row) {
    const auto& cells = reader.sample[row].cells;
    // A title in words may well say "from" and "to", but is not as wide as the table.
    const std::size_t width = reader.sample.back().cells.size();
    if (!names_edge_ends(cells) || cells.size() + 1 < width) continue;
    if (reader.separator() == blanks && cells.size() > width) continue;
    const auto is_data = [&](const SampleRow& above) {
      return above.cells.size() == cells.size() && std::ranges::count(above.cells, "") == 0 &&
             (reader.separator() != blanks || std::ranges::any_of(above.cells, looks_numeric));
    };
    const auto top = reader.sample.begin();
    if (std::none_of(top, top + static_cast<std::ptrdiff_t>(row), is_data)) reader.drop_titles(row);
    break;
  }
  reader.drop_titles();
  if (!reader.known_header().value_or(starts_with_header(reader.sample))) return {};
  std::vector<std::string> header = std::move(reader.sample.front().cells);
  reader.sample.pop_front();
  return header;
}

/// Leaves names only on the columns that hold values.
void settle_names(EdgeLayout& layout, std::string_view where) {
  std::set<std::string> seen;
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    std::string& name = layout.names[column];
    if (name == "-" || name == "_" || name.starts_with("Unnamed: ")) name.clear();
    if (!name.empty() && !seen.insert(name).second) {
      refuse("{}: two columns are called {}; rename one", where, quote(name));
    }
    if (column == layout.source || column == layout.target) name.clear();
  }
}

/// The user's own source and target need no second thoughts.
EndColumns ends_named_by_user(const std::vector<std::string>& names, const RowReader& reader) {
  const std::vector<EndColumns> pairs = named_end_columns(names);
  if (pairs.empty()) {
    refuse("--columns: {} names no source and target; write it like time,source,target",
           quote(join(names, ",")));
  }
  for (const EndColumns ends : pairs) {
    if (names[ends.source] == "source" && names[ends.target] == "target") return ends;
  }
  return choose_end_columns(names, reader);
}

/// Seconds since 1970, between 1990 and 2100.
bool holds_unix_times(const RowReader& reader, std::size_t column) {
  return std::ranges::all_of(reader.sample, [&](const SampleRow& row) {
    const double value = column < row.cells.size() ? to_number(row.cells[column]).value_or(0) : 0;
    return value > 6.3e8 && value < 4.1e9;
  });
}

void name_headerless_columns(EdgeLayout& layout, const RowReader& reader) {
  const std::size_t width = reader.usual_width();
  layout.guessed = konect_kind(reader).empty();
  layout.names = {"", "", "weight", !layout.guessed || holds_unix_times(reader, 3) ? "time" : "c4"};
  if (width == 3 && holds_unix_times(reader, 2) && !reader.text.settings.wants_column("weight")) {
    layout.names[2] = "time";
  }
  if (width > 2 && holds_timestamps(reader, 2)) layout.names[2] = "date";
  if (width > 3 && holds_timestamps(reader, 3)) layout.names[3] = "time";
  while (layout.names.size() < width)
    layout.names.push_back(fmt::format("c{}", layout.names.size() + 1));
  layout.names.resize(std::max<std::size_t>(width, 2));
}

/// Labels may look like dates or clock times, but then the two ends look alike.
void refuse_date_and_clock_as_ends(const RowReader& reader) {
  if (!holds_timestamps(reader, 0) || !holds_timestamps(reader, 1) || reader.usual_width() < 4)
    return;
  refuse(
      "{} has no header, and starts with two columns of dates or times; name the columns, as in "
      "--columns date,time,source,target or --columns time,end,source,target",
      reader.text.name());
}

/// The row that holds the names that the user gave, wherever it is among the first.
std::vector<std::string> take_header_with(const ColumnChoice& choice, RowReader& reader) {
  for (std::size_t row = 0; row < std::min(rows_searched_for_header, reader.sample.size()); ++row) {
    const std::vector<std::string> cells = reader.sample[row].cells;
    const auto is_there = [&](const auto& role) {
      return !looks_numeric(role.second) && find_column(cells, role.second);
    };
    if (!std::ranges::all_of(choice.by_role, is_there)) continue;
    reader.drop_titles(row);
    reader.sample.pop_front();
    return cells;
  }
  return take_edge_header(reader);
}

std::size_t column_for_role(const std::string& role, const std::string& name,
                            const EdgeLayout& layout, const RowReader& reader) {
  if (const auto column = find_column(layout.titles, name)) return *column;
  const double number = to_number(name).value_or(0);
  if (number >= 1 && number <= static_cast<double>(layout.names.size()) &&
      std::floor(number) == number) {
    return static_cast<std::size_t>(number) - 1;
  }
  refuse("--columns {}={}: {} has no such column; {}", role, quote(name), reader.text.name(),
         layout.titles.empty()
             ? fmt::format("it has no header, so give a number from 1 to {}", layout.names.size())
             : "it has " + quoted_names(layout.titles));
}

void assign_roles(const ColumnChoice& choice, EdgeLayout& layout, const RowReader& reader) {
  while (layout.titles.empty() && layout.names.size() < reader.usual_width()) {
    layout.names.push_back(fmt::format("c{}", layout.names.size() + 1));
  }
  std::map<std::size_t, std::string> roles;
  for (const auto& [role, name] : choice.by_role) {
    const auto [place, fresh] = roles.emplace(column_for_role(role, name, layout, reader), role);
    if (!fresh)
      refuse("--columns: {} can't be both {} and {}; name two columns", quote(name), place->second,
             role);
  }
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    std::string& name = layout.names[column];
    const auto role = roles.find(column);
    if (role == roles.end()) {
      const bool displaced = choice.by_role.contains(lower(name)) ||
                             (lower(name) == "duration" && choice.by_role.contains("end"));
      if (displaced) name = fmt::format("c{}", column + 1);
    } else if (role->second != "weight" || !reader.text.settings.wants_column(name)) {
      name = role->second;
      if (name == "date") layout.date = column;
    }
  }
}

}  // namespace

std::string konect_kind(const RowReader& reader) {
  if (reader.top_comments().empty()) return "";
  const std::vector<std::string> words = split(reader.top_comments().front(), ' ');
  return words.size() == 2 && is_one_of(words[0], "sym asym bip") ? words[0] : "";
}

EdgeLayout find_edge_layout(RowReader& reader, const std::optional<ColumnChoice>& choice) {
  EdgeLayout layout;
  const bool by_role = choice && !choice->by_role.empty();
  if (!reader.sample.empty())
    layout.header = by_role ? take_header_with(*choice, reader) : take_edge_header(reader);
  layout.names = layout.header;
  if (choice && !by_role) {
    layout.names = choice->in_order;
    layout.named_by_user = true;
  } else if (layout.header.empty()) {
    const std::vector<std::string> commented = reader.commented_header();
    const bool chosen = by_role && find_column(commented, choice->by_role.begin()->second);
    if (commented.size() == reader.usual_width() &&
        (chosen || !named_end_columns(commented).empty()))
      layout.names = commented;
  } else if (reader.has_row_names(layout.header.size())) {
    layout.names.insert(layout.names.begin(), "");
  }
  layout.titles = layout.names;
  if (layout.names.empty() && !choice) {
    refuse_date_and_clock_as_ends(reader);
    name_headerless_columns(layout, reader);
    name_time_columns(layout, reader);
    return layout;
  }
  if (by_role) assign_roles(*choice, layout, reader);
  const bool ends_given = layout.named_by_user || (by_role && choice->by_role.contains("source"));
  const EndColumns ends = ends_given ? ends_named_by_user(layout.names, reader)
                                     : choose_end_columns(layout.names, reader);
  layout.source = ends.source;
  layout.target = ends.target;
  settle_names(layout, layout.named_by_user ? "--columns" : reader.text.name());
  const std::vector<std::string> before = layout.names;
  name_time_columns(layout, reader);
  const auto time = find_column(layout.names, "time");
  layout.inferred =
      ends.assumed || (!choice && time && (layout.date || !names_time(before[*time])));
  if (by_role && choice->by_role.contains("end") && !time)
    refuse("--columns: end needs a start; add time=COLUMN");
  return layout;
}

}  // namespace netspread
