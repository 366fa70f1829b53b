#include "formats/readers/dropped_text.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "formats/table/cells.hpp"

namespace netspread {
namespace {

using WordSet = std::set<std::string_view>;

bool is_dropped_word(const std::string& cell) {
  return !is_missing(cell) && !spells_number(cell) && !is_python_dict(cell);
}

WordSet words_in_column(const RowReader& reader, std::size_t column) {
  WordSet words;
  for (const SampleRow& row : reader.sample) {
    if (column < row.cells.size()) words.insert(row.cells[column]);
  }
  return words;
}

/// One of the later words that are labels too, unless those are few enough to be chance.
std::optional<std::string_view> label_among_dropped_words(const RowReader& reader) {
  WordSet labels = words_in_column(reader, 0), dropped, shared;
  labels.merge(words_in_column(reader, 1));
  for (const SampleRow& row : reader.sample) {
    for (std::size_t column = 2; column < row.cells.size(); ++column) {
      const std::string& cell = row.cells[column];
      if (!is_dropped_word(cell)) continue;
      dropped.insert(cell);
      // A column may tell which end won or called.
      const bool names_end = cell == row.cells[0] || cell == row.cells[1];
      if (labels.contains(cell) && (!names_end || reader.separator() == blanks))
        shared.insert(cell);
    }
  }
  if (shared.empty() || 4 * shared.size() < dropped.size()) return std::nullopt;
  return *shared.begin();
}

/// NetworkX writes its dict straight after the ends.
bool has_late_dict(const RowReader& reader) {
  return std::ranges::any_of(reader.sample, [](const SampleRow& row) {
    return row.cells.size() > 3 && is_python_dict(row.cells.back());
  });
}

/// Like first and last names, the two keep coming together, in rows that differ only by later text.
bool first_words_make_one_label(const RowReader& reader) {
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  std::set<std::vector<std::string>> rows;
  for (const SampleRow& row : reader.sample) {
    if (row.cells.size() < 3 || !is_dropped_word(row.cells[0]) || !is_dropped_word(row.cells[2])) {
      return false;
    }
    pairs.emplace(row.cells[0], row.cells[1]);
    rows.insert({row.cells.begin(), row.cells.begin() + 3});
  }
  const WordSet firsts = words_in_column(reader, 0), seconds = words_in_column(reader, 1);
  return pairs.size() > 2 && 3 * pairs.size() <= rows.size() &&
         pairs.size() < firsts.size() + seconds.size() &&
         std::ranges::none_of(firsts, [&](auto word) { return seconds.contains(word); });
}

}  // namespace

std::string misplaced_ends_fault(const RowReader& reader) {
  constexpr std::string_view quoting = "quote labels that hold spaces or use --separator";
  constexpr std::string_view naming =
      "name the columns, as in --columns source,target or --columns source,-,target";
  const bool by_blanks = reader.separator() == blanks;
  if (const auto word = label_among_dropped_words(reader)) {
    return fmt::format("{} is a label, but also comes after the first two columns; {}",
                       quote(*word),
                       by_blanks ? fmt::format("{}, or {}", quoting, naming) : std::string(naming));
  }
  if (by_blanks && (has_late_dict(reader) || first_words_make_one_label(reader))) {
    return fmt::format("its labels seem to hold spaces, as in {}; {}, or {}",
                       quote(join(reader.sample.front().cells, " ")), quoting, naming);
  }
  return "";
}

}  // namespace netspread
