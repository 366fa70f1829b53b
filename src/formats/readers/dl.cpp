// UCINET DL files: full and half matrices, edge lists and node lists, of one mode or two. Of
// several matrices it reads the one that --weight names, or else the first.
#include <algorithm>

#include "base/text.hpp"
#include "formats/readers/dl_header.hpp"
#include "formats/readers/matrix.hpp"
#include "formats/readers/readers.hpp"
#include "formats/table/label_spelling.hpp"

namespace netspread {
namespace {

class DlReader {
 public:
  explicit DlReader(Draft& draft)
      : draft_(draft), in_(draft.text, {}), header_(read_dl_header(in_)) {
    matrix_ = {header_.rows, header_.columns, header_.row_names, header_.column_names};
    matrix_.two_mode = header_.two_mode || header_.rows != header_.columns;
    if (header_.layout == upper_half || header_.layout == lower_half) {
      if (matrix_.two_mode) in_.text.fail("half a matrix must be square; correct the size");
      matrix_.shape = Matrix::Shape::half;
    }
    choose_matrix();
  }

  void read() {
    if (header_.layout == edge_list || header_.layout == node_list) {
      read_lists();
    } else {
      for (std::uint64_t level = 0; level < header_.matrices; ++level)
        read_matrix(level == chosen_);
      if (std::string_view word; in_.next_word(word)) {
        in_.text.fail("there are more values than the header allows; correct N or NM");
      }
    }
    add_matrix(std::move(matrix_), draft_);
    note_doubtful_labels(draft_.labels, 0, in_.text);  // UCINET itself ignores case.
  }

 private:
  using enum DlHeader::Layout;

  void choose_matrix() {
    const std::vector<std::string>& names = header_.matrix_names;
    for (std::size_t level = 0; level < names.size(); ++level) {
      if (!in_.text.settings.wants_column(names[level])) continue;
      chosen_ = level;
      matrix_.value_name = names[level];
      return;
    }
    if (header_.matrices == 1) return;
    in_.text.context.warnings.add(
        "{} holds {} matrices, and the first was read{}", in_.text.name(), header_.matrices,
        names.empty() ? "" : fmt::format("; --weight {} reads the second", quote(names[1])));
  }

  std::string_view next_value() {
    std::string_view word;
    if (!in_.next_word(word)) in_.text.fail("the matrix ends early; complete it or correct N");
    return word;
  }

  void read_matrix(bool kept) {
    std::vector<std::string> row_names, column_names;
    while (header_.embeds_column_names && column_names.size() < header_.columns) {
      column_names.emplace_back(next_value());
    }
    const std::uint64_t gap = header_.has_diagonal ? 0 : 1;
    for (std::uint64_t row = 0; row < header_.rows; ++row) {
      if (header_.embeds_row_names) row_names.emplace_back(next_value());
      const std::uint64_t end = header_.layout == lower_half ? row + 1 - gap : header_.columns;
      for (auto column = header_.layout == upper_half ? row : 0; column < end; ++column) {
        if (column == row && gap > 0) continue;
        const std::string_view word = next_value();
        const double value = word == "." || is_missing(word) ? 0 : in_.number(word);
        if (kept && value < missing_value) matrix_.add(row, column, value);
      }
    }
    if (kept && header_.embeds_row_names) matrix_.row_names = std::move(row_names);
    if (kept && header_.embeds_column_names) matrix_.column_names = std::move(column_names);
  }

  /// A row or column, by its number or its embedded name.
  std::uint64_t place(std::string_view word, bool of_row) {
    const std::uint64_t count = of_row ? header_.rows : header_.columns;
    if (!(of_row ? header_.embeds_row_names : header_.embeds_column_names)) {
      return in_.whole(word, "without LABELS EMBEDDED, the node", 1, count) - 1;
    }
    const NodeId node = (of_row || !matrix_.two_mode ? row_index_ : column_index_).add(word);
    if (node >= count) {
      in_.text.fail("{} is one node more than the {} declared; correct it or N", quote(word),
                    count);
    }
    return node;
  }

  void read_list_row(std::span<const std::string_view> words, bool kept) {
    const std::uint64_t row = place(words[0], true);
    if (header_.layout == edge_list && words.size() > 3) {
      in_.text.fail("expected two nodes and a value at most; put labels with spaces in quotes");
    }
    const bool valued = header_.layout == edge_list && words.size() == 3;
    const double value = valued ? in_.number(words[2]) : 1;
    for (const std::string_view word : words.subspan(1, words.size() - 1 - valued)) {
      const std::uint64_t column = place(word, false);
      if (kept && value < missing_value) matrix_.add(row, column, value);
    }
  }

  void read_lists() {
    if (!in_.line_is_finished()) in_.text.fail("start the data on the line after DATA:");
    for (const std::string& name : header_.row_names) row_index_.add(name);
    for (const std::string& name : header_.column_names) column_index_.add(name);
    for (std::uint64_t level = 0; in_.next_line();) {
      if (in_.line == "!") {
        ++level;
      } else if (level >= header_.matrices) {
        in_.text.fail("there are more matrices than the header allows; correct NM");
      } else {
        read_list_row(in_.words, level == chosen_);
      }
    }
    draft_.check_declared_nodes(std::max(header_.rows, header_.columns));
    if (header_.embeds_row_names || (header_.embeds_column_names && !matrix_.two_mode)) {
      matrix_.row_names = all_names(row_index_, header_.rows);
      if (!matrix_.two_mode) matrix_.column_names.clear();
    }
    if (header_.embeds_column_names && matrix_.two_mode) {
      matrix_.column_names = all_names(column_index_, header_.columns);
    }
  }

  /// Declared nodes that no row names are isolated.
  static std::vector<std::string> all_names(const LabelIndex& index, std::uint64_t count) {
    std::vector<std::string> names(count);
    for (NodeId i = 0; i < count; ++i) {
      names[i] =
          i < index.size() ? std::string(index.labels()[i]) : fmt::format("unnamed-{}", i + 1);
    }
    return names;
  }

  static constexpr double missing_value = 1e37;  // UCINET writes 1E38

  Draft& draft_;
  WordReader in_;
  DlHeader header_;
  Matrix matrix_;
  std::uint64_t chosen_ = 0;
  LabelIndex row_index_, column_index_;
};

}  // namespace

bool looks_like_dl(TextReader& text) {
  std::string start = lower(trim(text.preview()).substr(0, 200));
  std::ranges::replace_if(
      start, [](char c) { return c == ',' || c == '=' || c <= ' '; }, ' ');
  std::vector<std::string> words = split(start, ' ');
  std::erase(words, "");
  if (words.size() < 3 || words[0] != "dl") return false;
  return is_one_of(words[1], "n nr nc nm") ? looks_numeric(words[2]) : words[1] == "format";
}

void read_dl(Draft& draft) {
  DlReader(draft).read();
}

}  // namespace netspread
