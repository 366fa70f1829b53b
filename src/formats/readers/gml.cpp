// GML (Himsolt): nested lists of keys and values. The plain values of nodes and edges become
// columns, and lists inside them, such as graphics, are passed over.
#include <algorithm>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/words.hpp"

namespace netspread {
namespace {

class GmlTokens {
 public:
  enum class Kind { end, open, close, word, quoted, open_quote };
  struct Token {
    Kind kind;
    std::string_view text;
  };

  explicit GmlTokens(std::string_view text) : rest_(text) {}

  Token next() {
    skip_gaps();
    if (rest_.empty()) return {Kind::end, ""};
    if (rest_[0] == '[') return {Kind::open, take(1)};
    if (rest_[0] == ']') return {Kind::close, take(1)};
    if (rest_[0] != '"') {
      const auto ends_word = [](char c) { return is_gap(c) || c == '[' || c == ']' || c == '"'; };
      return {Kind::word, take(std::ranges::find_if(rest_, ends_word) - rest_.begin())};
    }
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) return {Kind::open_quote, take(close)};
    const std::string_view text = take(close + 1).substr(1, close - 1);
    line += std::ranges::count(text, '\n');
    return {Kind::quoted, text};
  }

  std::uint64_t line = 1;

 private:
  static bool is_gap(char letter) { return letter == ' ' || letter == '\n' || letter == '\t'; }

  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void skip_gaps() {
    while (!rest_.empty() && (is_gap(rest_[0]) || rest_[0] == '#')) {
      line += rest_[0] == '\n';
      take(rest_[0] == '#' ? rest_.find('\n') : 1);
    }
  }

  std::string_view rest_;
};

class GmlReader {
 public:
  explicit GmlReader(Draft& draft)
      : draft_(draft), whole_(draft.text.rest(largest_whole_file)), tokens_(whole_) {}

  void read() {
    std::uint64_t graphs = 0;
    for (Pair pair; next_pair(pair, Kind::end);) {
      if (pair.value.kind != Kind::open) continue;
      lower(pair.key) == "graph" && graphs++ == 0 ? read_graph() : skip_list();
    }
    if (graphs == 0)
      refuse("{} has no list like graph [ ... ], so it is not GML", draft_.text.name());
    draft_.note_other_graphs(graphs);
    draft_.note_undeclared_nodes();
    if (!draft_.relabel_by("label", "id")) draft_.relabel_by("name", "id");
  }

 private:
  using Kind = GmlTokens::Kind;
  struct Pair {
    std::string_view key;
    GmlTokens::Token value;
  };

  [[noreturn]] void fail(std::string_view cause) const {
    draft_.text.fail_at(tokens_.line, "{}", cause);
  }

  GmlTokens::Token next_inside() {
    const auto token = tokens_.next();
    if (token.kind == Kind::end || token.kind == Kind::open_quote) {
      fail("a list or quote is never closed; the file may be cut short");
    }
    return token;
  }

  /// False at the token that ends the list.
  bool next_pair(Pair& pair, Kind last) {
    draft_.text.context.control.check();
    const auto key = last == Kind::end ? tokens_.next() : next_inside();
    if (key.kind == last) return false;
    if (key.kind != Kind::word || looks_numeric(key.text)) {
      fail(fmt::format("expected a key, not {}; put text in quotes, and write \" in it as &quot;",
                       quote(key.text)));
    }
    if (key.text.find("\xC2\xA0") != std::string_view::npos)
      fail("there is a no-break space; use a plain one");
    pair = {key.text, next_inside()};
    if (pair.value.kind == Kind::close) fail(fmt::format("{} needs a value", quote(key.text)));
    return true;
  }

  void skip_list() {
    for (std::size_t depth = 1; depth > 0;) {
      const Kind kind = next_inside().kind;
      if (kind == Kind::close) --depth;
      if (kind == Kind::open && ++depth > deepest_nesting) {
        fail(fmt::format("lists are nested more than {} deep", deepest_nesting));
      }
    }
  }

  void read_graph() {
    bool directed = false;
    for (Pair pair; next_pair(pair, Kind::close);) {
      const std::string key = lower(pair.key);
      if (pair.value.kind != Kind::open) {
        if (key == "directed") directed = !is_one_of(lower(pair.value.text), "0 false");
      } else if (key == "node" || key == "edge") {
        read_plain_pairs();
        key == "node" ? add_node() : add_edge();
      } else {
        skip_list();
      }
    }
    set_directions(directed);
  }

  /// An edge may state its own direction, and the graph may state the usual one after its edges.
  void set_directions(bool usual) {
    if (stated_.empty()) {
      if (usual) draft_.make_all_directed();
      return;
    }
    const std::vector<EdgeRow> rows = std::exchange(draft_.rows, {});
    stated_.resize(rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const auto [source, target] = rows[row];
      draft_.add_edge(source, target,
                      stated_[row].value_or(usual) ? Direction::directed : Direction::undirected);
    }
  }

  /// GML writes a list of values by repeating their key.
  void note_repeated_key(std::string_view owner, std::string_view outcome) {
    if (pairs_.size() < 2 || noted_repeats_.contains(owner)) return;
    keys_.clear();
    for (const Pair& pair : pairs_) keys_.push_back(pair.key);
    std::ranges::sort(keys_);
    const auto repeated = std::ranges::adjacent_find(keys_);
    if (repeated == keys_.end()) return;
    noted_repeats_.insert(owner);
    draft_.text.context.warnings.add("{}: this {} has {} more than once; {}",
                                     draft_.text.place(tokens_.line), owner, quote(*repeated),
                                     outcome);
  }

  void read_plain_pairs() {
    pairs_.clear();
    for (Pair pair; next_pair(pair, Kind::close);) {
      pair.value.kind == Kind::open ? skip_list() : pairs_.push_back(pair);
    }
  }

  std::string take_required(std::string_view key, std::string_view owner) {
    const auto found = std::ranges::find(pairs_, key, &Pair::key);
    if (found == pairs_.end() || found->value.text.empty()) {
      fail(fmt::format("this {} has no {}; give it one", owner, key));
    }
    std::string value = without_entities(found->value.text);
    pairs_.erase(found);
    return value;
  }

  void add_node() {
    note_repeated_key("node", "only one value was kept");
    const NodeId node = draft_.declare_node(take_required("id", "node"), tokens_.line);
    for (const Pair& pair : pairs_) {
      draft_.set_node_text(pair.key, node, without_entities(pair.value.text));
    }
  }

  void add_edge() {
    note_repeated_key("edge", "repeated values were added up, so give each an edge of its own");
    const NodeId source = draft_.labels.add(take_required("source", "edge"));
    const NodeId target = draft_.labels.add(take_required("target", "edge"));
    draft_.add_edge(source, target, Direction::undirected);
    for (const Pair& pair : pairs_) {
      if (pair.key == "directed" && is_one_of(lower(pair.value.text), "0 1 false true")) {
        stated_.resize(draft_.rows.size());
        stated_.back() = is_one_of(lower(pair.value.text), "1 true");
      }
      draft_.set_edge_text(draft_.edge_column(pair.key), without_entities(pair.value.text),
                           tokens_.line);
    }
  }

  Draft& draft_;
  std::string whole_;
  GmlTokens tokens_;
  std::vector<Pair> pairs_;
  std::vector<std::string_view> keys_;
  std::set<std::string_view> noted_repeats_;
  std::vector<std::optional<bool>> stated_;  // whether each edge says that it is directed
};

}  // namespace

bool looks_like_gml(TextReader& text) {
  using enum GmlTokens::Kind;
  GmlTokens tokens(text.preview());
  for (int pairs = 0; pairs < 20; ++pairs) {  // Creator and Version may come first.
    const auto key = tokens.next(), value = tokens.next();
    if (key.kind != word || looks_numeric(key.text)) return false;
    if (key.text.ends_with('{') || (value.kind == word && value.text.ends_with('{'))) {
      return false;  // Graphviz, which has `graph [...]` too
    }
    if (value.kind == open) return lower(key.text) == "graph";
  }
  return false;
}

void read_gml(Draft& draft) {
  GmlReader(draft).read();
}

}  // namespace netspread
