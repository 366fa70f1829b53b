// An adjacency matrix as delimited text, with or without a header and a column of row names.
#include <algorithm>
#include <cmath>
#include <set>

#include <deque>
#include "base/text.hpp"
#include "formats/readers/matrix.hpp"
#include "formats/readers/matrix_totals.hpp"
#include "formats/readers/readers.hpp"
#include "formats/table/edge_layout.hpp"

namespace netspread {
namespace {

/// A spreadsheet's diagonal is often crossed out.
bool is_blank_entry(std::string_view cell) {
  return is_missing(cell) || cell == "-" || cell == "." || cell == "\xE2\x80\x94";
}

std::optional<double> truth_value(std::string_view cell) {
  if (cell.size() != 4 && cell.size() != 5) return std::nullopt;
  const std::string word = lower(cell);
  return word == "true" ? 1 : word == "false" ? std::optional(0.0) : std::nullopt;
}

bool is_matrix_word(const std::string& cell) {
  return !is_blank_entry(cell) && !looks_numeric(cell) && !truth_value(cell);
}

/// Whether the rows from `first` on are values, and each has `step` more cells than the last.
bool is_staircase(const std::deque<SampleRow>& rows, std::size_t first, std::ptrdiff_t step) {
  for (std::size_t row = first + 1; row < rows.size(); ++row) {
    const std::vector<std::string>& cells = rows[row].cells;
    if (std::ssize(cells) != std::ssize(rows[row - 1].cells) + step ||
        std::any_of(cells.begin() + 1, cells.end(), is_matrix_word)) {
      return false;
    }
  }
  return rows.size() >= first + 3;
}

/// Without the other triangle's cells, nothing shows where the diagonal is.
void refuse_ragged_triangle(const RowReader& reader) {
  const std::deque<SampleRow>& rows = reader.sample;
  if (rows.size() < 3) return;
  const bool under_header =
      reader.separator() != blanks && rows[0].cells.size() >= rows.back().cells.size();
  for (const std::size_t first : {0U, 1U}) {
    if (!is_staircase(rows, first, -1) && (under_header || !is_staircase(rows, first, 1))) continue;
    refuse(
        "{} looks like one triangle of a matrix, as its rows {} by one cell each; fill them with 0 "
        "or empty cells to make it square",
        reader.text.name(), is_staircase(rows, first, 1) ? "grow" : "shrink");
  }
}

/// The first rows of a file, seen as a matrix.
class MatrixSample {
 public:
  explicit MatrixSample(const RowReader& reader) : reader_(reader), rows_(reader.sample) {
    const std::size_t titles = reader.title_rows();
    std::vector<std::string> top = rows_[titles].cells;
    width = std::max(top.size(), rows_[std::min(titles + 1, rows_.size() - 1)].cells.size());
    if (ends_with_separator(titles)) top.resize(std::min(top.size(), --width));
    const bool short_top = top.size() + 1 == width;  // R leaves out the corner
    const std::vector<std::string> after_corner(top.begin() + 1, top.end());
    const std::vector<std::string> below = first_cells(titles + 1);
    const bool words_below = std::ranges::any_of(below, is_matrix_word);
    // The first row of any symmetric matrix repeats its first column too, but its corner is a
    // value.
    const bool repeats_top = below.size() > 1 && starts_like(after_corner, below) &&
                             are_distinct(below) && corner_is_no_value(titles);
    const bool empty_corner = top[0].empty() && (words_below || are_serial_names(below));
    const bool numbers_on_top = !repeats_top && is_header_of_numbers(top, titles);
    is_cross_table =
        is_matrix_word(top[0]) && are_rising_numbers(after_corner) && are_rising_numbers(below);
    const bool has_header = is_cross_table || short_top || repeats_top || numbers_on_top ||
                            empty_corner || std::ranges::any_of(after_corner, is_matrix_word);
    first_row = titles + has_header;
    has_row_names =
        is_cross_table || short_top || repeats_top || empty_corner || words_below ||
        (has_header && !numbers_on_top && !is_square(below.size()) && are_serial_names(below));
    if (has_header) column_names = has_row_names && !short_top ? after_corner : top;
    if (has_row_names) row_names = first_cells(first_row);
  }

  std::size_t columns() const { return width - has_row_names; }

  /// A few stray words are faults to report, and don't make it an edge list.
  bool holds_mostly_values() const {
    std::size_t cells = 0, words = 0;
    all_entries([&](std::size_t, std::size_t, const std::string& cell) {
      ++cells;
      words += is_matrix_word(cell);
      return true;
    });
    return 4 * words < cells;
  }
  bool is_binary() const {
    return all_entries([](std::size_t, std::size_t, const std::string& cell) {
      return is_zero(cell) || to_number(cell) == 1 || truth_value(cell);
    });
  }
  bool has_empty_diagonal() const {
    return all_entries([](std::size_t row, std::size_t column, const std::string& cell) {
      return row != column || is_zero(cell);
    });
  }
  bool is_symmetric() const {
    return all_entries([&](std::size_t row, std::size_t column, const std::string& cell) {
      return cell == entry(column, row);
    });
  }
  /// As far as the sample shows.
  bool is_square() const { return is_square(rows_.size() - first_row + has_row_names); }

  bool names_agree() const {
    // One row more than columns may hold totals.
    if (row_names.size() < 2 || column_names.size() + 1 < row_names.size()) return false;
    const std::set<std::string> names(column_names.begin(), column_names.end());
    const auto named =
        std::ranges::count_if(std::set(row_names.begin(), row_names.end()),
                              [&](const auto& name) { return names.contains(name); });
    return 2 * named > std::ssize(row_names) ||
           (!are_serial_names(column_names) && columns_follow_rows(row_names, column_names));
  }

  /// As in a cross-table of sources and targets.
  bool names_overlap() const {
    const std::set<std::string> names(column_names.begin(), column_names.end());
    return are_distinct(row_names) && std::ranges::any_of(row_names, [&](const std::string& name) {
             return is_matrix_word(name) && names.contains(name);
           });
  }

  std::size_t width = 0, first_row = 0;
  bool is_cross_table = false;  // of numbered nodes, with a word in the corner
  bool has_row_names = false;
  std::vector<std::string> row_names, column_names;

 private:
  static bool is_zero(const std::string& cell) {
    return is_blank_entry(cell) || to_number(cell) == 0 || truth_value(cell) == 0;
  }

  static bool starts_like(const std::vector<std::string>& all,
                          const std::vector<std::string>& start) {
    return all.size() >= start.size() && std::equal(start.begin(), start.end(), all.begin());
  }

  static bool are_distinct(const std::vector<std::string>& names) {
    return std::set(names.begin(), names.end()).size() == names.size();
  }

  static bool are_rising_numbers(const std::vector<std::string>& names) {
    const auto number = [](const std::string& name) { return to_number(name); };
    return names.size() > 1 && number(names[0]) &&
           std::ranges::adjacent_find(names, std::greater_equal(), number) == names.end();
  }

  /// An empty corner is a value if the next cell of the diagonal is empty too.
  bool corner_is_no_value(std::size_t top) const {
    const std::string& corner = rows_[top].cells[0];
    const std::vector<std::string>& second = rows_[top + 1].cells;
    return is_matrix_word(corner) || (corner.empty() && second.size() > 1 && !second[1].empty());
  }

  /// Such as 0, 1, 2, or ids above an empty diagonal.
  bool is_header_of_numbers(const std::vector<std::string>& top, std::size_t row) const {
    if (top.size() < 3 || (reader_.sample_is_whole() && is_square(rows_.size() - row)))
      return false;
    if (are_serial_names(top)) return true;
    for (std::size_t column = 0; ++row < rows_.size(); ++column) {
      if (column >= rows_[row].cells.size() || !is_zero(rows_[row].cells[column])) return false;
    }
    return top.size() > 3 && !is_zero(top[0]) && are_distinct(top) &&
           std::ranges::all_of(top, looks_numeric);
  }

  /// Whether every row has an empty last cell that no column can need.
  bool ends_with_separator(std::size_t top) const {
    const auto last_is_empty = [&](const SampleRow& row) {
      return row.cells.size() < width || row.cells[width - 1].empty();
    };
    return width > 2 && std::ranges::all_of(rows_, last_is_empty) &&
           (rows_.size() - top != width || std::ranges::any_of(rows_[top].cells, is_matrix_word));
  }

  bool is_square(std::size_t height) const {
    return reader_.sample_is_whole() ? height == width : height <= width;
  }

  std::vector<std::string> first_cells(std::size_t from) const {
    std::vector<std::string> cells;
    for (std::size_t row = from; row < rows_.size(); ++row) cells.push_back(rows_[row].cells[0]);
    return cells;
  }

  std::string_view entry(std::size_t row, std::size_t column) const {
    if (first_row + row >= rows_.size()) return "";
    const auto& cells = rows_[first_row + row].cells;
    return column + has_row_names < cells.size() ? std::string_view(cells[column + has_row_names])
                                                 : "";
  }

  template <typename Test>
  bool all_entries(Test test) const {
    for (std::size_t row = first_row; row < rows_.size(); ++row) {
      for (std::size_t column = has_row_names; column < std::min(width, rows_[row].cells.size());
           ++column) {
        if (!test(row - first_row, column - has_row_names, rows_[row].cells[column])) return false;
      }
    }
    return true;
  }

  const RowReader& reader_;
  const std::deque<SampleRow>& rows_;
};

/// Reads the cells, and watches whether a whole triangle was left blank.
class MatrixFiller {
 public:
  MatrixFiller(Matrix& matrix, const RowReader& reader)
      : matrix_(matrix), reader_(reader), numbers_(reader.separator() == ';') {}

  void add_row(std::span<const std::string_view> cells) {
    const std::uint64_t row = matrix_.rows++;
    for (std::size_t column = 0; column < std::min<std::size_t>(cells.size(), matrix_.columns);
         ++column) {
      const std::string_view cell = cells[column];
      if (cell != "0" && is_blank_entry(cell)) {
        unknown_ += row != column && !cell.empty() && is_missing(cell);
        continue;
      }
      if (column < row) first_row_below_ = std::min(first_row_below_, row);
      if (column > row) first_column_above_ = std::min<std::uint64_t>(first_column_above_, column);
      if (cell == "0") continue;
      const auto truth = truth_value(cell);
      matrix_.add(row, column, truth ? *truth : numbers_.read(cell, reader_.line()));
      if (numbers_.has_text()) refuse_fault();
    }
  }

  void finish() const {
    refuse_fault();
    drop_totals(matrix_, reader_.text);
    if (unknown_ > 0) {
      reader_.text.context.warnings.add("{}: {} gave no edge", reader_.text.name(),
                                        counted(unknown_, "missing value"));
    }
    const bool below = first_row_below_ < matrix_.rows,
               above = first_column_above_ < matrix_.columns;
    if (above == below || matrix_.rows != matrix_.columns) return;
    matrix_.shape = Matrix::Shape::half;
    reader_.text.context.warnings.add("{}: one triangle is blank, so the other was taken for both",
                                      reader_.text.name());
  }

 private:
  void refuse_fault() const {
    if (const auto fault = numbers_.fault()) reader_.text.fail_at(fault->line, "{}", fault->cause);
  }

  Matrix& matrix_;
  const RowReader& reader_;
  NumberColumn numbers_;
  std::uint64_t unknown_ = 0;
  // Of the filled cells on each side of the diagonal; totals come last, and don't count.
  std::uint64_t first_row_below_ = UINT64_MAX, first_column_above_ = UINT64_MAX;
};

}  // namespace

bool looks_like_matrix(const RowReader& reader) {
  if (reader.sample.size() < 2 || !konect_kind(reader).empty()) return false;
  refuse_ragged_triangle(reader);
  const MatrixSample sample(reader);
  if (sample.columns() < 2 || !sample.holds_mostly_values()) return false;
  if (sample.names_agree() || sample.is_cross_table) return true;
  if (sample.columns() < 3 || names_edge_ends(reader.sample[reader.title_rows()].cells))
    return false;
  if (sample.names_overlap()) return true;
  const bool wide = sample.width > widest_unnamed_edge_list;
  const bool hollow = sample.has_empty_diagonal();
  if (sample.is_binary() && (sample.is_square() || sample.has_row_names)) return true;
  if (sample.columns() > 3 && hollow && (sample.is_square() || !sample.column_names.empty())) {
    return true;
  }
  const bool has_names_around_corner = sample.row_names.size() > 1 &&
                                       is_matrix_word(sample.row_names[0]) &&
                                       reader.sample[reader.title_rows()].cells[0].empty();
  if (has_names_around_corner) return true;
  if (!sample.is_square()) return wide && sample.column_names.empty();
  if (wide || (hollow && sample.is_symmetric())) return true;
  if (!hollow && sample.columns() == 3) return false;
  refuse(
      "{} could be a matrix or a list of {}; say which with --format matrix or --format edge-list",
      reader.text.name(), counted(sample.columns(), "edge"));
}

void read_matrix_csv(RowReader& reader, Draft& draft) {
  if (reader.sample.empty()) return;
  refuse_ragged_triangle(reader);
  reader.drop_titles();
  const MatrixSample sample(reader);
  const bool has_row_names = sample.has_row_names;
  const std::size_t width = sample.width;
  Matrix matrix{.columns = sample.columns(), .column_names = sample.column_names};
  if (!matrix.column_names.empty() && matrix.column_names.size() != matrix.columns) {
    refuse("{}: the header has {} above rows of {}; name every column", draft.text.name(),
           counted(matrix.column_names.size(), "name"), counted(matrix.columns, "value"));
  }
  reader.sample.erase(reader.sample.begin(),
                      reader.sample.begin() + static_cast<std::ptrdiff_t>(sample.first_row));
  MatrixFiller filler(matrix, reader);
  for (Cells cells; reader.next(cells);) {
    reader.check_width(cells, width, "give every row a cell for each column");
    if (has_row_names) matrix.row_names.emplace_back(cells[0]);
    filler.add_row(std::span(cells).subspan(has_row_names));
  }
  filler.finish();
  if (matrix.rows != matrix.columns && !(has_row_names && !matrix.column_names.empty())) {
    refuse(
        "{} has {} of {}; a matrix must be square, or have names on both sides, and for an edge "
        "list name the columns, as in --columns source,target",
        draft.text.name(), counted(matrix.rows, "row"), counted(matrix.columns, "value"));
  }
  if (!has_row_names && matrix.column_names.empty()) {
    draft.text.context.warnings.add("{} was read as a matrix, with nodes numbered from 1",
                                    draft.text.name());
  }
  add_matrix(std::move(matrix), draft);
}

}  // namespace netspread
