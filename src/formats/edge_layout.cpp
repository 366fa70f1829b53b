// A first row is a header if it has well-known names for an edge's ends, or if it is all words
// above a column of numbers. Names such as `u v` or `node1 node2` could be labels too, and count
// only if the labels below look different.
#include "formats/edge_layout.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "formats/cells.hpp"
#include "formats/draft.hpp"

namespace netspread {
namespace {

constexpr std::size_t rows_searched_for_header = 12;
constexpr std::string_view time_names = "t time timestamp date datetime unixtime";

// The first few are never labels.
constexpr std::size_t certain_end_names = 4;
constexpr std::pair<std::string_view, std::string_view> end_names[] = {
    {"source", "target"},
    {"from", "to"},
    {"src", "dst"},
    {"source", "destination"},
    {"src", "dest"},
    {"src", "tgt"},
    {"src", "trg"},
    {"origin", "destination"},
    {"origin", "dest"},
    {"sender", "receiver"},
    {"sender", "recipient"},
    {"ego", "alter"},
    {"tail", "head"},
    {"infector", "infectee"},
    {"i", "j"},
    {"u", "v"},
};

struct EndColumns {
  std::size_t source, target;
  bool certain;
};

/// "from" for FromNodeId, from_id and the like.
std::string end_name(std::string_view name) {
  std::string plain = plain_name(name);
  for (const std::string_view word : {"id", "node", "name", "label"}) {
    if (plain.size() <= word.size() + 1) continue;
    if (plain.ends_with(word)) plain.resize(plain.size() - word.size());
    if (word == "node" && plain.starts_with(word)) plain.erase(0, word.size());
  }
  return plain;
}

/// Neighbouring names such as id1 and id2, or person_a and person_b.
bool are_numbered_ends(std::string_view first, std::string_view second) {
  if (first.size() < 2 || first.size() != second.size()) return false;
  const std::string_view stem = first.substr(0, first.size() - 1);
  return second.starts_with(stem) &&
         is_one_of(std::string{first.back(), second.back()}, "12 ab ij") &&
         is_one_of(stem,
                   "v x n p id node nodeid vertex person user actor name character protein gene");
}

std::optional<EndColumns> find_end_columns(const std::vector<std::string>& cells) {
  std::vector<std::string> names;
  names.reserve(cells.size());
  for (const std::string& cell : cells) names.push_back(end_name(cell));
  const auto place = [&](std::string_view name) {
    return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  };
  for (std::size_t i = 0; i < std::size(end_names); ++i) {
    const EndColumns ends{place(end_names[i].first), place(end_names[i].second),
                          i < certain_end_names};
    if (std::max(ends.source, ends.target) < names.size()) return ends;
  }
  for (std::size_t i = 0; i + 1 < names.size(); ++i) {
    if (are_numbered_ends(names[i], names[i + 1])) return EndColumns{i, i + 1, false};
  }
  return std::nullopt;
}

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
      ++(looks_numeric(cells[column + shift]) ? numbers : words);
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
  const auto ends = find_end_columns(first);
  if (ends && ends->certain) return true;
  if (first.size() > 2 && (first[0].empty() || first[0] == "Unnamed: 0")) return true;  // an index
  if (first.size() > 1 && first[0] == "0" && first[1] == "1" && sample.size() > 1) {  // from pandas
    return std::all_of(sample.begin() + 1, sample.end(),
                       [](const SampleRow& row) { return !looks_numeric(row.cells[0]); });
  }
  if (has_words_above_numbers(sample)) {
    const auto same = [](std::string_view label) { return std::string(label); };
    return ends || !first_labels_recur(sample, 0, 1, same);
  }
  return ends && sample.size() > 1 && std::ranges::none_of(first, looks_numeric) &&
         !first_labels_recur(sample, ends->source, ends->target, label_shape);
}

std::vector<std::string> take_edge_header(RowReader& reader) {
  for (std::size_t row = 0; row < std::min(rows_searched_for_header, reader.sample.size()); ++row) {
    const auto& cells = reader.sample[row].cells;
    const auto ends = find_end_columns(cells);
    // A title in words may well say "from" and "to", but is not as wide as the table.
    const std::size_t width = reader.sample.back().cells.size();
    if (!ends || !ends->certain || cells.size() + 1 < width) continue;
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
  if (!starts_with_header(reader.sample)) return {};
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
    if (is_one_of(plain_name(name), time_names) && std::ranges::count(layout.names, "time") == 0) {
      name = "time";
    }
    if (column == layout.source || column == layout.target) name.clear();
  }
}

/// For a header of unknown names: the first two columns that are no index, time or weight.
EndColumns assumed_ends(const std::vector<std::string>& names, const RowReader& reader) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string name = plain_name(names[column]);
    const bool is_index =
        column == 0 && names.size() > 2 && is_one_of(name, "id index row no unnamed0");
    if (!name.empty() && !is_index && name != "weight" && !is_one_of(name, time_names)) {
      columns.push_back(column);
    }
  }
  if (columns.size() < 2 || columns.size() > widest_unnamed_edge_list) {
    refuse(
        "{}: the header names no source and target; name the columns in order, as in "
        "--columns source,target, or use --format matrix",
        reader.text.name());
  }
  reader.text.job.warnings.add(
      "{}: the first row was taken for a header, with edges from {} to {}; --columns says "
      "otherwise",
      reader.text.name(), quote(names[columns[0]]), quote(names[columns[1]]));
  return {columns[0], columns[1], false};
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
  if (width == 3 && holds_unix_times(reader, 2) && !wants_column(reader.text.job, "weight")) {
    layout.names[2] = "time";
  }
  while (layout.names.size() < width)
    layout.names.push_back(fmt::format("c{}", layout.names.size() + 1));
  layout.names.resize(std::max<std::size_t>(width, 2));
}

}  // namespace

bool names_edge_ends(const std::vector<std::string>& names) {
  const auto ends = find_end_columns(names);
  return ends && ends->certain;
}

std::string konect_kind(const RowReader& reader) {
  if (reader.top_comments().empty()) return "";
  const std::vector<std::string> words = split(reader.top_comments().front(), ' ');
  return words.size() == 2 && is_one_of(words[0], "sym asym bip") ? words[0] : "";
}

EdgeLayout find_edge_layout(RowReader& reader, const std::optional<std::string>& columns) {
  EdgeLayout layout;
  if (!reader.sample.empty()) layout.header = take_edge_header(reader);
  const std::size_t width = reader.usual_width();
  layout.names = layout.header;
  if (columns) {
    layout.names = split(*columns, ',');
    layout.named_by_user = true;
  } else if (layout.header.empty()) {
    const std::vector<std::string> commented = reader.commented_header();
    if (commented.size() == width && find_end_columns(commented)) layout.names = commented;
  } else if (reader.has_row_names(layout.header.size())) {
    layout.names.insert(layout.names.begin(), "");
  }
  if (layout.names.empty() && !columns) {
    name_headerless_columns(layout, reader);
    return layout;
  }
  auto ends = find_end_columns(layout.names);
  if (!ends && columns) {
    refuse("--columns: {} names no source and target; write it like time,source,target",
           quote(*columns));
  }
  if (!ends) ends = assumed_ends(layout.names, reader);
  layout.source = ends->source;
  layout.target = ends->target;
  settle_names(layout, columns ? "--columns" : reader.text.name());
  return layout;
}

}  // namespace netspread
