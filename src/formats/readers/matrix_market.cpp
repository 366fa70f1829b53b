// Matrix Market files (NIST), as coordinates or as a dense array. The banner may be missing.
#include <algorithm>

#include "base/text.hpp"
#include "formats/readers/matrix.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/words.hpp"

namespace netspread {
namespace {

struct MarketBanner {
  bool dense = false;
  bool needs_values = false;
  Matrix::Shape shape = Matrix::Shape::listed;
};

MarketBanner read_banner(TextReader& text) {
  const std::string_view start = trim(text.preview());
  const std::string line = lower(start.substr(0, start.find('\n')));
  if (!line.starts_with('%') || line.find("matrixmarket") == std::string::npos) return {};
  const auto says = [&](const char* word) { return line.find(word) != std::string::npos; };
  for (const char* kind : {"complex", "hermitian", "skew", "vector"}) {
    if (says(kind)) text.fail_at(1, "a {} matrix is no network; save a real or pattern one", kind);
  }
  if (says("array") == says("coordinate") || says("symmetric") == says("general")) {
    text.fail_at(1, "write the banner like %%MatrixMarket matrix coordinate real general");
  }
  return {says("array"), !says("pattern"),
          says("symmetric") ? Matrix::Shape::half : Matrix::Shape::full};
}

void read_coordinates(WordReader& in, const MarketBanner& banner, Matrix& matrix) {
  const std::uint64_t declared = in.whole(in.words[2], "the number of entries", 0, max_edges);
  std::size_t width = banner.needs_values ? 3 : 0;
  std::uint64_t count = 0;
  for (; in.next_line(); ++count) {
    if (width == 0) width = std::clamp<std::size_t>(in.words.size(), 2, 3);
    if (in.words.size() != width) {
      in.text.fail("an entry needs a row, a column{}; correct the line",
                   width == 3 ? " and a value" : " and no more");
    }
    if (count == declared) in.text.fail("only {} entries were declared; correct that", declared);
    const std::uint64_t row = in.whole(in.words[0], "the row", 1, matrix.rows);
    const std::uint64_t column = in.whole(in.words[1], "the column", 1, matrix.columns);
    matrix.add(row - 1, column - 1, width == 3 ? in.number(in.words[2]) : 1);
  }
  if (count < declared) {
    refuse("{} declares {} entries but holds {}; it may be cut short, so copy it again",
           in.text.name(), declared, count);
  }
  if (matrix.entries.size() < count) {
    in.text.context.warnings.add("{}: {} of 0 gave no edge", in.text.name(),
                                 counted(count - matrix.entries.size(), "value"));
  }
  if (width != 3) matrix.value_name.clear();
}

void read_dense_array(WordReader& in, Matrix& matrix) {
  in.finish_line();
  std::string_view word;
  const bool half = matrix.shape == Matrix::Shape::half;
  for (std::uint64_t column = 0; column < matrix.columns; ++column) {
    for (std::uint64_t row = half ? column : 0; row < matrix.rows; ++row) {
      if (!in.next_word(word)) in.text.fail("the array ends early; copy the file again");
      matrix.add(row, column, in.number(word));
    }
  }
  if (in.next_word(word)) in.text.fail("there are more values than declared; correct the size");
}

}  // namespace

bool looks_like_matrix_market(TextReader& text) {
  const std::string_view start = trim(text.preview());
  const std::string first = lower(start.substr(0, 20));
  if (first.starts_with("%%matrixmarket") || first.starts_with("%matrixmarket")) return true;
  // Without a banner, the line of sizes looks like a self-loop with a weight.
  const std::vector<std::string_view> lines = content_lines(start, SIZE_MAX);
  Cells sizes, entry;
  if (lines.size() < 2) return false;
  split_cells(lines[0], blanks, sizes);
  split_cells(lines[1], blanks, entry);
  if (sizes.size() != 3 || !std::ranges::all_of(sizes, looks_numeric)) return false;
  const auto entries = static_cast<double>(lines.size() - 1);
  const double declared = to_number(sizes[2]).value_or(0);
  const bool counts_entries = text.preview_is_whole() ? declared == entries : declared >= entries;
  if (lower(text.inner_name()).ends_with(".mtx")) {
    return counts_entries || entry.size() == 2 || sizes[0] == sizes[1];
  }
  return sizes[0] == sizes[1] && counts_entries && entry.size() == 2;
}

void read_matrix_market(Draft& draft) {
  const MarketBanner banner = read_banner(draft.text);
  WordReader in(draft.text, {.comment_marks = "%#"});
  if (!in.next_line() || in.words.size() != (banner.dense ? 2 : 3)) {
    in.text.fail("expected the numbers of rows{}; if this is an edge list, use --format edge-list",
                 banner.dense ? " and columns" : ", columns and entries");
  }
  Matrix matrix{.shape = banner.shape};
  matrix.rows = in.whole(in.words[0], "the number of rows", 1, max_nodes);
  matrix.columns = in.whole(in.words[1], "the number of columns", 1, max_nodes);
  if (matrix.shape == Matrix::Shape::half && matrix.rows != matrix.columns) {
    in.text.fail("a symmetric matrix must be square; correct the size");
  }
  banner.dense ? read_dense_array(in, matrix) : read_coordinates(in, banner, matrix);
  add_matrix(std::move(matrix), draft);
}

}  // namespace netspread
