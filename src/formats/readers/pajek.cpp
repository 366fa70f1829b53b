// Pajek networks and projects: *Vertices, then any of *Arcs, *Edges, *Arcslist, *Edgeslist and
// *Matrix. A project's partitions and vectors become node columns.
#include <algorithm>

#include "base/text.hpp"
#include "formats/readers/matrix.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/words.hpp"

namespace netspread {
namespace {

class PajekReader {
 public:
  explicit PajekReader(Draft& draft) : draft_(draft), in_(draft.text, {.comment_marks = "%#"}) {}

  void read() {
    skip_title();
    while (!in_.words.empty()) read_section();
    if (!count_) refuse("{} has no line like *Vertices 34, so it is not Pajek", in_.text.name());
    draft_.check_declared_nodes(*count_);
    for (NodeId node = 0; node < *count_; ++node) {
      draft_.labels.add(std::to_string(node + 1));
      if (first_mode_ > 0) draft_.set_node_text("mode", node, node < first_mode_ ? "1" : "2");
    }
    draft_.relabel_by("label", "id");
    if (lower(in_.text.settings.weight.value_or("")) == "weight")
      weights_ = draft_.edge_column("weight");
    if (weights_) draft_.fill_edge_column(*weights_, 1);
    draft_.declared_directed = has_arcs_ && !has_edges_;
    if (relations_ > 1) {
      in_.text.context.warnings.add("{}: its {} were merged", in_.text.name(),
                                    counted(relations_, "relation"));
    }
  }

 private:
  /// Moves on a line. False at the next section, or the end.
  bool next_row() { return in_.next_line() && !in_.line.starts_with('*'); }

  void skip_title() {
    if (!next_row()) return;
    in_.text.context.warnings.add("{}: skipped the text before *Vertices, starting {}",
                                  in_.text.name(), quote(in_.line));
    while (next_row()) {
    }
  }

  void read_section() {
    const std::string name = lower(in_.words[0]);
    if (count_ && (name == "*network" || name == "*vertices")) return skip_other_networks();
    if (name == "*vertices") return read_vertices();
    if (is_one_of(name, "*network *description")) {
      while (next_row()) {
      }
      return;
    }
    if (!count_ || !name.starts_with('*')) {
      in_.text.fail("expected a line like *Vertices 34, not {}", quote(in_.line));
    }
    if (is_one_of(name, "*partition *vector *permutation *cluster")) return read_values(name);
    relations_ += in_.words.size() > 1 && in_.words[1].starts_with(':');
    if (name == "*matrix") return read_matrix();
    if (!is_one_of(name, "*arcs *edges *arcslist *edgeslist")) {
      in_.text.fail("{} is not a section that can be read; remove it", quote(in_.words[0]));
    }
    const Direction direction = name[1] == 'a' ? Direction::directed : Direction::undirected;
    (name[1] == 'a' ? has_arcs_ : has_edges_) = true;
    while (next_row()) name.ends_with("list") ? read_list(direction) : read_edge(direction);
  }

  void skip_other_networks() {
    in_.text.context.warnings.add("{}: another network starts here; only the first was read",
                                  in_.text.place(in_.text.line_number()));
    while (in_.next_line()) {
    }
  }

  NodeId vertex(std::string_view word) const {
    return static_cast<NodeId>(in_.whole(word, "the vertex", 1, *count_) - 1);
  }

  void read_vertices() {
    if (in_.words.size() < 2) in_.text.fail("give the number of vertices, as in *Vertices 34");
    count_ = static_cast<NodeId>(in_.whole(in_.words[1], "the number of vertices", 0, max_nodes));
    if (in_.words.size() > 2 && looks_numeric(in_.words[2])) {
      first_mode_ = in_.whole(in_.words[2], "the size of the first mode", 0, *count_);
    }
    LabelIndex listed;
    while (next_row()) {
      const NodeId node = vertex(in_.words[0]), before = listed.size();
      draft_.check_declared_nodes(node + 1);  // before a column grows to hold it
      if (listed.add(std::to_string(node)) != before) {
        in_.text.fail("vertex {} is listed twice; if edges start above, put *Edges before them",
                      node + 1);
      }
      if (in_.words.size() > 1) draft_.set_node_text("label", node, without_entities(in_.words[1]));
      std::size_t at = 2;
      for (; at < 5 && at < in_.words.size() && to_number(in_.words[at]); ++at) {
        draft_.set_node_text(std::string_view("xyz").substr(at - 2, 1), node, in_.words[at]);
      }
      for_each_parameter(at, [&](std::string_view key, std::string_view value) {
        if (key != "label") draft_.set_node_text(key, node, without_entities(value));
      });
    }
  }

  /// A line may end with a shape, with pairs such as `ic Red`, and with times such as [1-5].
  template <typename Visit>
  void for_each_parameter(std::size_t at, Visit visit) {
    std::size_t end = in_.words.size();
    if (end > at && in_.line.ends_with(']')) {
      --end;
      while (end > at && !in_.words[end].starts_with('[')) --end;
      draft_.note_ignored_times();
    }
    for (at += end > at ? (end - at) % 2 : 0; at < end; at += 2)
      visit(in_.words[at], in_.words[at + 1]);
  }

  void read_edge(Direction direction) {
    auto& words = in_.words;
    if (words[0].ends_with(':')) words.erase(words.begin());  // the number of a relation
    if (words.size() < 2) in_.text.fail("an edge needs two vertices; complete the line");
    const NodeId source = vertex(words[0]);
    draft_.add_edge(source, vertex(words[1]), direction);
    const std::uint64_t line = in_.text.line_number();
    const bool has_weight = words.size() > 2 && !words[2].starts_with('[') &&
                            (looks_numeric(words[2]) || words.size() == 3);
    if (has_weight) {
      if (!weights_) weights_ = draft_.edge_column("weight");
      draft_.set_edge_text(*weights_, words[2], line);
    }
    for_each_parameter(2 + has_weight, [&](std::string_view key, std::string_view value) {
      if (key != "weight") draft_.set_edge_text(draft_.edge_column(key), value, line);
    });
  }

  void read_list(Direction direction) {
    // Pajek ignores the sign of a vertex in a list.
    const auto listed = [&](std::string_view word) {
      return vertex(word.substr(word.starts_with('-') ? 1 : 0));
    };
    const NodeId source = listed(in_.words[0]);
    for (const std::string_view word : std::span(in_.words).subspan(1)) {
      draft_.add_edge(source, listed(word), direction);
    }
  }

  /// The next value of a section that holds a known number of them.
  std::string_view next_value(std::string_view section) {
    std::string_view word;
    if (!in_.next_word(word) || word.starts_with('*')) {
      in_.text.fail("the {} has too few values for its vertices; complete it", section);
    }
    return word;
  }

  void end_values(std::string_view section) {
    if (!in_.line_is_finished() || next_row()) {
      in_.text.fail("the {} has more values than vertices allow; correct *Vertices", section);
    }
  }

  void read_matrix() {
    in_.finish_line();
    Matrix matrix{.shape = first_mode_ > 0 ? Matrix::Shape::listed : Matrix::Shape::full};
    const std::uint64_t rows = first_mode_ > 0 ? first_mode_ : *count_;
    for (std::uint64_t row = 0; row < rows && first_mode_ < *count_; ++row) {
      for (std::uint64_t column = first_mode_; column < *count_; ++column) {
        matrix.add(row, column, in_.number(next_value("matrix")));
      }
    }
    end_values("matrix");
    add_matrix_edges(std::move(matrix), draft_);
  }

  void read_values(const std::string& section) {
    const std::string title(trim(in_.line.substr(section.size())));
    const std::string name = in_.words.size() == 2 ? std::string(in_.words[1]) : title;
    const bool has_size = in_.next_line() && lower(in_.words[0]) == "*vertices";
    const bool fits = has_size && in_.words.size() > 1 && in_.words[1] == std::to_string(*count_);
    if (!fits || !is_one_of(section, "*partition *vector")) {
      if (!has_size && (in_.words.empty() || in_.line.starts_with('*'))) return;
      while (next_row()) {
      }
      return;
    }
    in_.finish_line();
    const bool has_ending = name.ends_with(".clu") || name.ends_with(".vec");
    const std::string column =
        name.empty() ? section.substr(1) : name.substr(0, name.size() - (has_ending ? 4 : 0));
    for (NodeId node = 0; node < *count_; ++node) {
      draft_.set_node_text(column, node, next_value(section.substr(1)));
    }
    end_values(section.substr(1));
  }

  Draft& draft_;
  WordReader in_;
  std::optional<NodeId> count_;
  std::uint64_t first_mode_ = 0;  // how many vertices are in it, if there are two
  std::optional<std::size_t> weights_;
  std::uint64_t relations_ = 0;
  bool has_arcs_ = false, has_edges_ = false;
};

}  // namespace

bool looks_like_pajek(TextReader& text) {
  const std::vector<std::string_view> lines = content_lines(text.preview(), 20);
  const std::string first = lines.empty() ? "" : lower(trim(lines[0]).substr(0, 9));
  if (first == "*vertices" || first.starts_with("*network")) return true;
  return std::ranges::any_of(lines, [](std::string_view line) {  // below a title
    Cells words;
    split_cells(line, blanks, words);
    return words.size() > 1 && lower(words[0]) == "*vertices" && looks_numeric(words[1]);
  });
}

void read_pajek(Draft& draft) {
  PajekReader(draft).read();
}

}  // namespace netspread
