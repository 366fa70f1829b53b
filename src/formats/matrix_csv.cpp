// An adjacency matrix as delimited text, with or without a header and a column of row names.
#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "formats/edge_layout.hpp"
#include "formats/matrix.hpp"
#include "formats/readers.hpp"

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

/// The first rows of a file, seen as a matrix.
class MatrixSample {
 public:
  explicit MatrixSample(const RowReader& reader) : reader_(reader), rows_(reader.sample) {
    const std::size_t titles = reader.title_rows();
    const std::vector<std::string>& top = rows_[titles].cells;
    width = rows_.size() > titles + 1 ? rows_[titles + 1].cells.size() : top.size();
    const bool short_top = top.size() + 1 == width;  // R leaves out the corner
    width = std::max(width, top.size());
    const std::vector<std::string> after_corner(top.begin() + 1, top.end());
    const std::vector<std::string> below = first_cells(titles + 1);
    const bool words_below = std::ranges::any_of(below, is_matrix_word);
    // With a corner that is not empty, only a repeat of the first column shows numbers as names.
    const bool repeats_top = below.size() > 1 && starts_like(after_corner, below) &&
                             std::set(below.begin(), below.end()).size() == below.size() &&
                             (top[0] != "0" || below.size() > 2) && !fits_without_names(titles);
    const bool counts_up =
        top.size() > 2 && are_serial_names(top) && !is_square(rows_.size() - titles);
    const bool empty_corner = top[0].empty() && (words_below || are_serial_names(below));
    const bool has_header = short_top || repeats_top || counts_up || empty_corner ||
                            std::ranges::any_of(after_corner, is_matrix_word);
    first_row = titles + has_header;
    has_row_names =
        short_top || repeats_top || empty_corner || words_below ||
        (has_header && !counts_up && !is_square(below.size()) && are_serial_names(below));
    if (has_header) column_names = has_row_names && !short_top ? after_corner : top;
    if (has_row_names) row_names = first_cells(first_row);
  }

  std::size_t columns() const { return width - has_row_names; }

  bool holds_only_values() const {
    return all_entries(
        [](std::size_t, std::size_t, const std::string& cell) { return !is_matrix_word(cell); });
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
    if (row_names.size() < 2 || column_names.size() < row_names.size()) return false;
    const std::set<std::string> names(column_names.begin(), column_names.end());
    const auto named =
        std::ranges::count_if(std::set(row_names.begin(), row_names.end()),
                              [&](const auto& name) { return names.contains(name); });
    return 2 * named > std::ssize(row_names) ||
           (!are_serial_names(column_names) && columns_follow_rows(row_names, column_names));
  }

  std::size_t width = 0, first_row = 0;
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

  /// The first row of any symmetric matrix repeats its first column too, but then the corner is a
  /// value and the others are seldom 1, 2, 3.
  bool fits_without_names(std::size_t top) const {
    return !is_matrix_word(rows_[top].cells[0]) &&
           !(rows_[top].cells[0].empty() && top + 1 < rows_.size() && width > 1 &&
             (are_serial_names(first_cells(top + 1)) || !diagonal_is_blank(top)));
  }

  bool diagonal_is_blank(std::size_t top) const {
    const auto& second = rows_[top + 1].cells;
    return second.size() < 2 || second[1].empty();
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
      for (std::size_t column = has_row_names; column < rows_[row].cells.size(); ++column) {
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
      if (cell != "0" && is_blank_entry(cell)) continue;
      below_ |= column < row;
      above_ |= column > row;
      if (cell == "0") continue;
      const auto truth = truth_value(cell);
      matrix_.add(row, column, truth ? *truth : numbers_.read(cell, reader_.line()));
      if (numbers_.has_text()) refuse_fault();
    }
  }

  void finish() const {
    refuse_fault();
    if (above_ == below_ || matrix_.rows != matrix_.columns) return;
    matrix_.shape = Matrix::Shape::half;
    reader_.text.job.warnings.add("{}: one triangle is blank, so the other was taken for both",
                                  reader_.text.name());
  }

 private:
  void refuse_fault() const {
    if (const auto fault = numbers_.fault()) reader_.text.fail_at(fault->line, "{}", fault->cause);
  }

  Matrix& matrix_;
  const RowReader& reader_;
  NumberColumn numbers_;
  bool above_ = false, below_ = false;
};

}  // namespace

bool looks_like_matrix(const RowReader& reader) {
  if (reader.sample.size() < 2 || !konect_kind(reader).empty()) return false;
  const MatrixSample sample(reader);
  if (sample.columns() < 2 || !sample.holds_only_values()) return false;
  if (sample.names_agree()) return true;
  if (names_edge_ends(reader.sample[reader.title_rows()].cells)) return false;
  if (sample.columns() < 3) return false;
  if (sample.is_binary() && (sample.is_square() || sample.has_row_names)) return true;
  if (!sample.is_square()) {
    return sample.column_names.empty()
               ? sample.width > widest_unnamed_edge_list
               : sample.has_row_names && is_matrix_word(sample.row_names[0]) &&
                     sample.columns() > widest_unnamed_edge_list;
  }
  if (sample.width > widest_unnamed_edge_list) return true;
  if (sample.has_empty_diagonal() && (sample.is_symmetric() || sample.columns() > 3)) return true;
  if (!sample.has_empty_diagonal() && (sample.columns() == 3 || !sample.column_names.empty())) {
    return false;
  }
  refuse(
      "{} could be a matrix or a list of {}; say which with --format matrix or --format edge-list",
      reader.text.name(), counted(sample.columns(), "edge"));
}

void read_matrix_csv(RowReader& reader, Draft& draft) {
  if (reader.sample.empty()) return;
  reader.drop_titles();
  const MatrixSample sample(reader);
  const bool has_row_names = sample.has_row_names;
  const std::size_t width = sample.width;
  Matrix matrix{.columns = sample.columns(), .column_names = sample.column_names};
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
    draft.text.job.warnings.add("{} was read as a matrix, with nodes numbered from 1",
                                draft.text.name());
  }
  add_matrix(std::move(matrix), draft);
}

}  // namespace netspread
