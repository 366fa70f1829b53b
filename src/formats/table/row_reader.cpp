#include "formats/table/row_reader.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/dates.hpp"
#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "formats/writers/csv_writer.hpp"

namespace netspread {
namespace {

constexpr std::size_t sample_rows = 1000;
constexpr std::size_t sample_cells = 200'000;
constexpr std::size_t most_top_comments = 100;
constexpr std::size_t most_title_rows = 10;
constexpr std::size_t most_lines_in_cell = 100;

std::size_t filled_cells(const SampleRow& row) {
  return row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, ""));
}

/// Such as `Count of x,Column Labels`, above the header of a pivot table.
bool is_pivot_caption(const SampleRow& row, const SampleRow& next) {
  return filled_cells(row) == 2 && !row.cells[1].empty() &&
         (row.cells[1] == "Column Labels" ||
          (next.cells.size() > 3 && plain_name(next.cells.back()) == "grandtotal"));
}

/// Spreadsheets save the empty columns to the left of a table.
std::size_t empty_margin(const std::deque<SampleRow>& sample) {
  std::size_t margin = SIZE_MAX;
  for (const SampleRow& row : sample) {
    const auto first = std::ranges::find_if_not(row.cells, &std::string::empty);
    margin = std::min(margin, static_cast<std::size_t>(first - row.cells.begin()));
  }
  return sample.empty() ? 0 : margin;
}

/// Moves past up to nine digits. False unless they are the usual spelling of a number.
bool scan_plain_number(const char*& at, std::uint32_t& number) {
  const char* first = at;
  std::uint32_t value = 0;
  for (; static_cast<unsigned char>(*at - '0') <= 9; ++at) value = value * 10 + (*at - '0');
  number = value;
  return at > first && at - first <= 9 && (*first != '0' || at - first == 1);
}

}  // namespace

RowReader::RowReader(TextReader& source, std::optional<char> separator) : text(source) {
  const std::string_view start = text.preview();
  const std::string_view first = trim(start.substr(0, start.find('\n')));
  const std::string hint =
      lower(first.starts_with('"') ? first.substr(1, first.size() - 2) : first);
  if (text.rows() != nullptr) {
    separator_ = ',';
    quotes_first_cells_ = false;
  } else if (hint.starts_with("sep=") && hint.size() <= 5) {  // Excel's way to name the separator
    separator_ = separator.value_or(hint.size() == 5 ? hint[4] : '\t');
    std::string_view skipped;
    text.next_line(skipped);
  } else {
    separator_ = separator ? *separator : detect_separator(start);
  }
  Cells cells;
  for (std::size_t held = 0;
       sample.size() < sample_rows && (held < sample_cells || sample.size() < 3);
       held += cells.size()) {
    sample_is_whole_ = !read_row(cells);
    if (sample_is_whole_) break;
    sample.push_back({{cells.begin(), cells.end()}, line_});
  }
  margin_ = empty_margin(sample);
  for (SampleRow& row : sample) {
    row.cells.erase(row.cells.begin(), row.cells.begin() + static_cast<std::ptrdiff_t>(margin_));
  }
  if (text.rows() == nullptr) settle_formula_guards();
}

/// A program that guards formulas guards them all, so beside a bare one an apostrophe is text.
void RowReader::settle_formula_guards() {
  const auto bare = [](const std::string& cell) {
    return cell.size() > 1 && cell[0] != '\'' && needs_formula_guard(cell) && !spells_number(cell);
  };
  strips_guards_ = std::ranges::none_of(
      sample, [&](const SampleRow& row) { return std::ranges::any_of(row.cells, bare); });
  if (!strips_guards_) return;
  for (SampleRow& row : sample) {
    for (std::string& cell : row.cells) {
      if (!cell.starts_with('\'') || !needs_formula_guard(cell)) continue;
      cell.erase(0, 1);
      stripped_guard_ = true;
    }
  }
}

void RowReader::strip_guard(std::string_view& cell) {
  if (!needs_formula_guard(cell)) return;
  if (cell[0] == '\'') {
    cell.remove_prefix(1);
    stripped_guard_ = true;
    return;
  }
  strips_guards_ = false;
  if (!stripped_guard_) return;
  text.context.warnings.add(
      "{}: {} has no apostrophe before it, but such cells above lost theirs; write them alike",
      text.place(line_), quote(cell));
}

std::size_t RowReader::usual_width() const {
  std::map<std::size_t, std::size_t> counts;
  std::size_t usual = 0;
  for (const SampleRow& row : sample) {
    if (++counts[row.cells.size()] > counts[usual] || usual == 1) usual = row.cells.size();
  }
  return usual;
}

bool RowReader::has_row_names(std::size_t header_width) const {
  std::set<std::string_view> names;
  return !sample.empty() && quotes_first_cells_ &&
         std::ranges::all_of(sample, [&](const SampleRow& row) {
           return row.cells.size() == header_width + 1 && looks_numeric(row.cells[0]) &&
                  names.insert(row.cells[0]).second;
         });
}

std::size_t RowReader::title_rows() const {
  if (known_header()) return 0;
  const auto wordy = [](const SampleRow& row) {
    return !std::ranges::all_of(row.cells, looks_numeric);
  };
  const std::size_t width = usual_width();
  std::size_t count = 0;
  for (; count < most_title_rows && count + 1 < sample.size() && wordy(sample[count]); ++count) {
    if (is_pivot_caption(sample[count], sample[count + 1])) continue;
    // Between blanks a title has a cell for each word. R's headers are one cell short.
    const std::size_t cells = sample[count].cells.size();
    const bool misfit =
        separator_ == blanks && cells != width && cells + 1 != width && !wordy(sample.back());
    if (!misfit && (filled_cells(sample[count]) > 1 || width < 2)) break;
  }
  return count > 0 && filled_cells(sample[count]) > 1 ? count : 0;
}

void RowReader::drop_titles(std::size_t count) {
  if (count == 0) return;
  const std::string first(trim(join(sample.front().cells, " ")));
  text.context.warnings.add("{}: skipped {} as a title, starting {}",
                            text.place(sample.front().line), counted(count, "row"), quote(first));
  sample.erase(sample.begin(), sample.begin() + static_cast<std::ptrdiff_t>(count));
}

std::vector<std::string> RowReader::commented_header() const {
  if (top_comments_.empty()) return {};
  Cells cells;
  split_cells(top_comments_.back(), separator_, cells);
  if (cells.size() < 2) split_cells(top_comments_.back(), blanks, cells);
  return {cells.begin(), cells.end()};
}

bool RowReader::next(Cells& cells) {
  if (sample.empty()) return read_row(cells);
  served_ = std::move(sample.front());
  sample.pop_front();
  cells.assign(served_.cells.begin(), served_.cells.end());
  line_ = served_.line;
  return true;
}

void RowReader::next_number_pairs(std::vector<std::array<std::uint32_t, 2>>& pairs) {
  constexpr std::size_t batch = 4096;
  pairs.clear();
  if (!sample.empty() || margin_ > 0) return;
  if (text.rows() != nullptr) return text.rows()->next_number_pairs(pairs);
  const char other_separator = separator_ == blanks ? '\t' : separator_;
  const char* const first = text.unread();
  const char* row = first;
  for (std::array<std::uint32_t, 2> pair{}; pairs.size() < batch;) {
    const char* at = row;
    if (!scan_plain_number(at, pair[0]) || (*at != separator_ && *at != other_separator)) break;
    ++at;
    if (!scan_plain_number(at, pair[1]) || *at != '\n') break;
    pairs.push_back(pair);
    row = at + 1;
  }
  text.skip_lines(pairs.size(), static_cast<std::size_t>(row - first));
}

void RowReader::check_width(const Cells& cells, std::size_t width, std::string_view advice) const {
  if (cells.size() == width) return;
  const auto empty = [](std::string_view cell) { return cell.empty(); };
  if (cells.size() < width ? separator_ != blanks
                           : std::ranges::all_of(std::span(cells).subspan(width), empty)) {
    return;
  }
  text.fail_at(line_, "this row has {} where the others have {}; {}", counted(cells.size(), "cell"),
               width, advice);
}

bool RowReader::read_cells(Cells& cells) {
  if (RowSource* rows = text.rows()) {
    if (!rows->next(cells)) return false;
    line_ = rows->row_number();
    if (line_ % 4096 == 0) text.context.control.check();
    return true;
  }
  for (std::string_view line; text.next_line(line);) {
    line_ = text.line_number();
    if (is_comment(line) && skips_as_comment(line)) continue;
    split_with_quotes(line, cells);
    return true;
  }
  return false;
}

bool RowReader::read_row(Cells& cells) {
  while (read_cells(cells)) {
    const auto first = std::ranges::find_if(cells, [](auto cell) { return !cell.empty(); });
    if (first == cells.end()) continue;
    if (margin_ > 0) {
      if (static_cast<std::size_t>(first - cells.begin()) < margin_) {
        text.fail("there is a value left of the table, where the rows above have none; remove it");
      }
      cells.erase(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(margin_));
    }
    seen_row_ = true;
    return true;
  }
  return false;
}

/// A label can start with # too. Spreadsheets and pandas don't quote it, and have no comments.
bool RowReader::skips_as_comment(std::string_view line) {
  line = trim(line);
  if (line.starts_with(isolated_node_mark)) {
    isolated_nodes.push_back(trim(line.substr(isolated_node_mark.size())));
    return true;
  }
  const std::string_view words = line.substr(std::min(line.find_first_not_of("#%/"), line.size()));
  if (!seen_row_) {
    if (top_comments_.size() == most_top_comments) top_comments_.pop_back();
    if (!words.empty()) top_comments_.emplace_back(trim(words.substr(0, 1000)));
  }
  if (words.size() + 1 != line.size() || words.empty() || words[0] == ' ') return true;
  const bool has_cells = words.find(separator_) != std::string_view::npos;
  if (!has_cells || (!seen_row_ && separator_ == blanks)) return true;
  const std::string_view first = words.substr(0, words.find(separator_));
  const bool is_data =
      seen_row_ && separator_ != blanks && !looks_numeric(first) && !is_timestamp(first);
  if (!std::exchange(is_data ? noted_marked_data_ : noted_comment_, true)) {
    text.context.warnings.add(
        "{}: {} and rows like it were read as {}", text.place(line_), quote(line),
        is_data ? "data; to make one a comment, put a space after its first mark"
                : "comments; to make one data, put its first label in quotes");
  }
  return !is_data;
}

void RowReader::split_with_quotes(std::string_view line, Cells& cells) {
  SplitResult result = split_cells(line, separator_, cells);
  if (result == SplitResult::open_quote) joined_lines_ = line;
  for (std::size_t lines = 1; result == SplitResult::open_quote; ++lines) {
    if (lines == most_lines_in_cell || !text.next_line(line)) {
      text.fail_at(line_, "a quote is opened and never closed; close it");
    }
    (joined_lines_ += '\n') += line;
    result = split_cells(joined_lines_, separator_, cells);
  }
  if (result == SplitResult::text_after_quote) {
    text.fail_at(line_, "text follows a closing quote; write a quote inside a cell as \"\"");
  }
  quotes_first_cells_ &= cells.empty() || cells[0].starts_with('"');
  if (!rewritten_.empty()) rewritten_.clear();
  for (std::string_view& cell : cells) {
    if (cell.starts_with('"')) cell = unquoted(cell);
    if (strips_guards_ && (cell.starts_with('\'') || cell.starts_with('='))) strip_guard(cell);
  }
}

std::string_view RowReader::unquoted(std::string_view cell) {
  cell = cell.substr(1, cell.size() - 2);
  if (cell.find('"') == std::string_view::npos) return cell;
  std::string& plain = rewritten_.emplace_back();
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const bool escape = cell[i] == '"' || (cell[i] == '\\' && separator_ == blanks);
    if (escape && i + 1 < cell.size() && cell[i + 1] == '"') ++i;
    plain += cell[i];
  }
  return plain;
}

}  // namespace netspread
