#include "formats/readers/dl_header.hpp"

#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "network/network.hpp"

namespace netspread {
namespace {

class DlHeaderParser {
 public:
  explicit DlHeaderParser(WordReader& in) : text_(in.text) {
    for (std::string_view word; !ends_with_data();) {
      if (!in.next_word(word)) refuse("{} has no line DATA:; add it above the data", text_.name());
      const bool quoted = word.data() > in.line.data() && word.data()[-1] == '"';
      words_.push_back({std::string(word), quoted ? "" : lower(word), text_.line_number()});
    }
    words_.resize(words_.size() - 2);
  }

  DlHeader parse() {
    if (!take("dl")) refuse("{} does not start with DL, so it is not UCINET DL", text_.name());
    while (at_ < words_.size()) read_phrase();
    if (header_.rows == 0 || header_.columns == 0) {
      refuse("{} does not give its size; add N=, or both NR= and NC=", text_.name());
    }
    header_.row_names = names(rows_, header_.rows);
    header_.column_names = names(columns_, header_.columns);
    header_.matrix_names = names(levels_, header_.matrices);
    return std::move(header_);
  }

 private:
  struct Word {
    std::string text;
    std::string key;  // in lower case; empty if it was quoted
    std::uint64_t line;
  };

  bool ends_with_data() const {
    return words_.size() > 1 && words_.back().key == ":" && words_[words_.size() - 2].key == "data";
  }
  bool sees(std::size_t ahead, std::string_view keys) const {
    return at_ + ahead < words_.size() && is_one_of(words_[at_ + ahead].key, keys);
  }
  bool take(std::string_view keys) { return sees(0, keys) && ++at_ > 0; }

  const Word& take_value() {
    const Word& name = words_[at_ - 1];
    take("= :");
    if (at_ == words_.size()) text_.fail_at(name.line, "{} needs a value", quote(name.text));
    return words_[at_++];
  }
  std::uint64_t take_size() {
    const Word& size = take_value();
    return parse_count(size.text, text_.place(size.line), 1, max_nodes);
  }

  void read_phrase() {
    if (take("n")) {
      header_.rows = header_.columns = take_size();
    } else if (take("nr")) {
      header_.rows = take_size();
    } else if (take("nc")) {
      header_.columns = take_size();
    } else if (take("nm")) {
      const Word& size = take_value();
      header_.matrices =
          parse_count(size.text, text_.place(size.line) + ", the number of matrices", 1, 100'000);
    } else if (take("format")) {
      read_layout(take_value());
    } else if (take("diagonal")) {
      header_.has_diagonal = !is_one_of(take_value().key, "absent no");
    } else if (sees_labels()) {
      read_labels();
    } else {
      text_.fail_at(words_[at_].line, "{} has no meaning in a DL header; remove it",
                    quote(words_[at_].text));
    }
  }

  void read_layout(const Word& word) {
    using enum DlHeader::Layout;
    constexpr std::pair<std::string_view, DlHeader::Layout> layouts[] = {
        {"fullmatrix fm", full_matrix},
        {"upperhalf uh", upper_half},
        {"lowerhalf lh", lower_half},
        {"edgelist1 el1 edgelist2 el2 edgelist", edge_list},
        {"nodelist1 nl1 nodelist2 nl2 nodelist", node_list}};
    for (const auto& [keys, layout] : layouts) {
      if (!is_one_of(word.key, keys)) continue;
      header_.layout = layout;
      header_.two_mode = word.key.ends_with('2');
      return;
    }
    text_.fail_at(word.line, "the format {} can't be read; export it as FULLMATRIX or EDGELIST1",
                  quote(word.text));
  }

  bool sees_labels() const {
    const std::size_t ahead = sees(0, "row col column columns level matrix");
    return sees(ahead, "labels label") && sees(ahead + 1, ": = embedded");
  }

  void read_labels() {
    const bool levels = take("level matrix"), only_rows = take("row");
    const bool only_columns = take("col column columns");
    take("labels label");
    take("=");
    if (take("embedded")) {
      take(":");
      header_.embeds_row_names |= !only_columns && !levels;
      header_.embeds_column_names |= !only_rows && !levels;
      return;
    }
    take(":");
    const std::size_t first = at_;
    while (at_ < words_.size() && !sees_labels() && !sees(1, "=") &&
           !(sees(0, "diagonal") && sees(1, "present absent"))) {
      ++at_;
    }
    const std::span<const Word> list(words_.data() + first, at_ - first);
    if (levels) levels_ = list;
    if (!levels && !only_columns) rows_ = list;
    if (!levels && !only_rows) columns_ = list;
  }

  /// A label is a word or, if only that gives the right number, a line.
  std::vector<std::string> names(std::span<const Word> list, std::uint64_t count) const {
    std::vector<std::string> labels;
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (list.size() == count || i == 0 || list[i].line != list[i - 1].line) {
        labels.push_back(list[i].text);
      } else {
        (labels.back() += ' ') += list[i].text;
      }
    }
    if (!list.empty() && labels.size() != count) {
      text_.fail_at(list[0].line, "expected {} here, not {}; put labels with spaces in quotes",
                    counted(count, "label"), list.size());
    }
    return labels;
  }

  TextReader& text_;
  std::vector<Word> words_;
  std::size_t at_ = 0;
  std::span<const Word> rows_, columns_, levels_;
  DlHeader header_;
};

}  // namespace

DlHeader read_dl_header(WordReader& in) {
  in.syntax = {.commas_separate = true, .signs_are_words = true};
  DlHeader header = DlHeaderParser(in).parse();
  in.syntax.signs_are_words = false;
  return header;
}

}  // namespace netspread
