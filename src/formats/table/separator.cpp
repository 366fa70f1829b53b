#include "formats/table/separator.hpp"

#include <algorithm>
#include <map>

#include "base/dates.hpp"
#include "base/text.hpp"
#include "formats/table/cells.hpp"

namespace netspread {
namespace {

constexpr std::size_t lines_for_detection = 200;

bool is_blank(char letter) {
  return letter == ' ' || letter == '\t';
}

/// Spreadsheets and web pages also pad with no-break spaces.
std::string_view without_padding(std::string_view cell) {
  constexpr std::string_view no_break = "\xC2\xA0";
  for (cell = trim(cell); cell.starts_with(no_break);) cell = trim(cell.substr(2));
  while (cell.ends_with(no_break)) cell = trim(cell.substr(0, cell.size() - 2));
  return cell;
}

/// Just past the quote that closes the one at `open`. R writes \" in files parted by blanks.
std::size_t end_of_quoted(std::string_view line, std::size_t open, bool backslashes) {
  for (std::size_t at = open + 1; at < line.size(); ++at) {
    const bool before_quote = at + 1 < line.size() && line[at + 1] == '"';
    if (before_quote && (line[at] == '"' || (backslashes && line[at] == '\\'))) {
      ++at;
    } else if (line[at] == '"') {
      return at + 1;
    }
  }
  return std::string_view::npos;
}

/// Past the text at `at` that no separator splits.
std::size_t end_of_protected(std::string_view line, std::size_t at, char separator) {
  if (line[at] == '"') return end_of_quoted(line, at, separator == blanks);
  if (line[at] == '{' && line.substr(at).starts_with("{'") && trim(line).ends_with('}')) {
    return line.size();
  }
  if (line[at] == '(' && separator == blanks) {
    constexpr std::size_t longest_tuple = 200;
    const std::size_t close = line.substr(at, longest_tuple).find(')');
    if (close != std::string_view::npos) return at + close;
  }
  return at;
}

struct SeparatorFit {
  std::size_t width = 0;
  std::size_t lines = 0;  // that have this width
};

SeparatorFit fit_of(const std::vector<std::string_view>& lines, char separator) {
  std::map<std::size_t, std::size_t> widths;
  Cells cells;
  for (const std::string_view line : lines) {
    const bool sound = split_cells(line, separator, cells) != SplitResult::text_after_quote;
    if (sound && cells.size() > 1) ++widths[cells.size()];
  }
  SeparatorFit best;
  for (const auto& [width, count] : widths) {
    if (count > best.lines) best = {width, count};
  }
  return best;
}

/// Whether splitting at `separator` cuts through what are plainly cells between blanks: numbers
/// with decimal commas, numbers parted by both tabs and spaces, or Python's tuples and dicts.
bool cuts_blank_separated_cells(std::string_view line, char separator) {
  Cells words, cells;
  split_cells(line, blanks, words);
  split_cells(line, separator, cells);
  if (separator == '\t') {
    return words.size() > cells.size() && std::all_of(words.begin(), words.end(), looks_numeric);
  }
  if (cells.size() > 1 && is_timestamp(cells[0])) return false;  // as in `1 Mar 2024,5`
  const auto whole = [&](std::string_view word) {
    const bool after_labels =
        word.data() > words[std::min<std::size_t>(1, words.size() - 1)].data();
    return word.find(separator) == std::string_view::npos ||
           (word.starts_with('(') && word.ends_with(')')) ||
           (after_labels && (word.starts_with('{') || looks_numeric(word)));
  };
  return words.size() > 1 && cells.size() > 1 && std::all_of(words.begin(), words.end(), whole);
}

}  // namespace

SplitResult split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  const bool by_blanks = separator == blanks;
  for (std::size_t at = 0;; ++at) {
    while (at < line.size() && is_blank(line[at]) && (by_blanks || line[at] != separator)) ++at;
    if (at >= line.size()) {
      if (!by_blanks) cells.emplace_back();
      return SplitResult::done;
    }
    const std::size_t start = at;
    const std::size_t protected_end = at = end_of_protected(line, at, separator);
    if (at == std::string_view::npos) return SplitResult::open_quote;
    while (at < line.size() && line[at] != separator && !(by_blanks && line[at] == '\t')) ++at;
    std::string_view cell(line.data() + start, at - start);
    const auto is_plain = [](char letter) { return letter > ' ' && letter < 0x7F; };
    if (!cell.empty() && !(is_plain(cell.front()) && is_plain(cell.back()))) {
      cell = without_padding(cell);
    }
    if (line[start] == '"' && cell.size() != protected_end - start) {
      return SplitResult::text_after_quote;
    }
    if (by_blanks && cell == "#" && cells.size() > 1)
      return SplitResult::done;  // a comment follows
    cells.push_back(cell);
    if (at == line.size()) return SplitResult::done;
  }
}

bool is_comment(std::string_view line) {
  while (!line.empty() && line.front() == ' ') line.remove_prefix(1);
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("// ");
}

std::vector<std::string_view> content_lines(std::string_view text, std::size_t most) {
  std::vector<std::string_view> lines;
  for (std::size_t at = 0; at < text.size() && lines.size() < most;) {
    const std::string_view line = text.substr(at, text.find('\n', at) - at);
    if (!trim(line).empty() && !is_comment(line)) lines.push_back(line);
    at += line.size() + 1;
  }
  return lines;
}

char detect_separator(std::string_view text) {
  const std::vector<std::string_view> lines = content_lines(text, lines_for_detection);
  char best = blanks;
  std::size_t best_score = 0;
  for (const char separator : {'\t', ';', '|', ',', blanks}) {
    // Labels often hold spaces, so blanks must fit far better than a real separator.
    const std::size_t score = fit_of(lines, separator).lines * (separator == blanks ? 2 : 3);
    if (score <= best_score) continue;
    const auto cut = [&](std::string_view line) {
      return cuts_blank_separated_cells(line, separator);
    };
    if (separator != blanks && 2 * std::ranges::count_if(lines, cut) >= std::ssize(lines)) continue;
    best = separator;
    best_score = score;
  }
  return best;
}

}  // namespace netspread
