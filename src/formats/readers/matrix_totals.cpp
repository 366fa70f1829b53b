#include "formats/readers/matrix_totals.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

using MatrixAxis = NodeId Matrix::Entry::*;

/// Whether the line `last` along one axis holds the sums of the others, in the first `places`.
bool holds_sums(const Matrix& matrix, MatrixAxis along, std::uint64_t last, MatrixAxis across,
                std::uint64_t places) {
  std::vector<double> sums(places), totals(places);
  for (const Matrix::Entry& entry : matrix.entries) {
    if (entry.*across >= places) continue;
    (entry.*along == last ? totals : sums)[entry.*across] += entry.value;
  }
  const auto near = [](double sum, double total) {  // The values may have been rounded.
    return std::abs(sum - total) <= 0.01 * std::abs(total);
  };
  return std::ranges::equal(sums, totals, near) &&
         std::ranges::any_of(totals, [](double total) { return total != 0; });
}

bool ends_with_total(const std::vector<std::string>& names) {
  return !names.empty() && names_total(names.back());
}

void drop_last_line(Matrix& matrix, MatrixAxis along, std::uint64_t& count,
                    std::vector<std::string>& names) {
  --count;
  if (!names.empty()) names.pop_back();
  std::erase_if(matrix.entries, [&](const Matrix::Entry& entry) { return entry.*along == count; });
}

void note_kept_totals(const Matrix& matrix, TextReader& text) {
  for (const auto* names : {&matrix.row_names, &matrix.column_names}) {
    const auto name = std::ranges::find_if(*names, names_total);
    if (name == names->end()) continue;
    text.context.warnings.add("{}: {} was read as a node; if it holds totals, remove it",
                              text.name(), quote(*name));
  }
}

}  // namespace

void drop_totals(Matrix& matrix, TextReader& text) {
  if (matrix.rows < 2 || matrix.columns < 2) return;
  constexpr MatrixAxis row = &Matrix::Entry::row, column = &Matrix::Entry::column;
  const auto row_adds_up = [&](std::uint64_t places) {
    return holds_sums(matrix, row, matrix.rows - 1, column, places);
  };
  const auto column_adds_up = [&](std::uint64_t places) {
    return holds_sums(matrix, column, matrix.columns - 1, row, places);
  };
  // Whatever they are called, no node has both, with the grand total as its self-loop.
  const bool both = matrix.rows > 2 && row_adds_up(matrix.columns) && column_adds_up(matrix.rows);
  const bool named_row = ends_with_total(matrix.row_names);
  const bool named_column = ends_with_total(matrix.column_names);
  const bool last_row = both || (named_row && row_adds_up(matrix.columns - named_column));
  const bool last_column = both || (named_column && column_adds_up(matrix.rows - named_row));
  if (last_row) drop_last_line(matrix, row, matrix.rows, matrix.row_names);
  if (last_column) drop_last_line(matrix, column, matrix.columns, matrix.column_names);
  if (last_row || last_column) {
    text.context.warnings.add("{}: left out the totals in its last {}", text.name(),
                              !last_column ? "row"
                              : last_row   ? "row and column"
                                           : "column");
  }
  note_kept_totals(matrix, text);
}

}  // namespace netspread
