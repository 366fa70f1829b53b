#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "base/text_list.hpp"
#include "formats/io/text_reader.hpp"
#include "formats/table/separator.hpp"

namespace netspread {

/// Between blanks an empty cell can't be written, so a node without edges goes in a comment.
inline constexpr std::string_view isolated_node_mark = "# isolated node: ";

struct SampleRow {
  std::vector<std::string> cells;
  std::uint64_t line = 0;
};

/// Empty beyond the row's end.
inline std::string_view cell_at(const SampleRow& row, std::size_t column) {
  return column < row.cells.size() ? std::string_view(row.cells[column]) : "";
}

/// The rows of delimited text or of a RowSource, without comments, empty rows and quotes. The first
/// rows are read ahead, so that the caller can work out what the columns mean before it takes any.
class RowReader {
 public:
  /// Without a `separator` it detects one.
  RowReader(TextReader& source, std::optional<char> separator);

  /// The rows read ahead. What the caller removes, such as a header, next() does not give.
  std::deque<SampleRow> sample;
  bool sample_is_whole() const { return sample_is_whole_; }
  /// Whether the first row is a header, if the source says. Text and sheets don't.
  std::optional<bool> known_header() const {
    return text.rows() != nullptr ? text.rows()->has_header() : std::nullopt;
  }

  /// See RowSource::note_labels_in().
  void note_labels_in(std::size_t column) const {
    if (text.rows() != nullptr) text.rows()->note_labels_in(margin_ + column);
  }

  /// See RowSource::code_in(). Rows that were read ahead have none.
  std::optional<std::size_t> code_in(std::size_t column) const {
    if (text.rows() == nullptr || text.rows()->row_number() != line_) return std::nullopt;
    return text.rows()->code_in(margin_ + column);
  }

  /// The usual number of cells in the sample's rows.
  std::size_t usual_width() const;
  /// Whether each row starts with its number in quotes, above which R writes no name in the header.
  bool has_row_names(std::size_t header_width) const;
  /// Whether every row so far starts with a quote, as in what R writes.
  bool quotes_first_cells() const { return quotes_first_cells_; }
  /// How many rows at the top hold one cell above rows of several.
  std::size_t title_rows() const;
  /// Drops rows at the top, with a note.
  void drop_titles() { drop_titles(title_rows()); }
  void drop_titles(std::size_t count);

  /// The comments above the first row, without their marks.
  const std::vector<std::string>& top_comments() const { return top_comments_; }
  /// The last of them as cells, since NumPy and SNAP put their headers there.
  std::vector<std::string> commented_header() const;

  /// The cells are valid until the next call.
  bool next(Cells& cells);
  /// A quick way through large files: takes the next rows, if any, that hold two whole numbers in
  /// their usual spelling and nothing else. next() gives the row that it stops at.
  void next_number_pairs(std::vector<std::array<std::uint32_t, 2>>& pairs);
  std::uint64_t line() const { return line_; }
  char separator() const { return separator_; }

  /// Refuses a row with more cells than `width`, or with fewer where blanks can't show which lacks.
  void check_width(const Cells& cells, std::size_t width, std::string_view advice) const;

  TextReader& text;
  /// The labels in the comments so far that start with `isolated_node_mark`.
  TextList isolated_nodes;

 private:
  bool read_cells(Cells& cells);
  bool read_row(Cells& cells);
  bool skips_as_comment(std::string_view line);
  void split_with_quotes(std::string_view line, Cells& cells);
  void settle_formula_guards();
  void strip_guard(std::string_view& cell);
  std::string_view unquoted(std::string_view cell);

  char separator_ = blanks;
  bool sample_is_whole_ = false;
  bool seen_row_ = false;
  bool quotes_first_cells_ = true;
  bool noted_comment_ = false, noted_marked_data_ = false;
  bool strips_guards_ = false;  // the apostrophes before formulas
  bool stripped_guard_ = false;
  std::size_t margin_ = 0;  // empty columns at the left
  std::uint64_t line_ = 0;
  std::vector<std::string> top_comments_;
  SampleRow served_;
  std::string joined_lines_;
  std::deque<std::string> rewritten_;
};

}  // namespace netspread
