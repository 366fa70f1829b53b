// Node-link JSON, as NetworkX, D3 and Cytoscape write it. Plain values become columns, and nested
// ones are passed over.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "formats/readers/readers.hpp"

namespace netspread {
namespace {

using JsonValue = nlohmann::json;

constexpr std::size_t largest_json = 500;  // megabytes; the tree takes over ten times as much

/// Refuses deep nesting before any tree is built, and turns Python's NaN and Infinity into JSON.
std::string strict_json(TextReader& text) {
  const std::string whole = text.rest(largest_json);
  std::string strict;
  std::size_t depth = 0, copied = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    const char letter = whole[at];
    if (letter == '"') {
      for (++at; at < whole.size() && whole[at] != '"'; ++at) at += whole[at] == '\\';
    } else if (letter == '[' || letter == '{') {
      if (++depth > deepest_nesting)
        text.fail_at(0, "the JSON is nested more than {} deep", deepest_nesting);
    } else if (letter == ']' || letter == '}') {
      depth -= depth > 0;
    } else {
      for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
        if (letter != word[0] || whole.compare(at, word.size(), word) != 0) continue;
        strict.append(whole, copied, at - copied) +=
            word == "NaN" ? "null" : fmt::format("\"{}\"", word);
        copied = at + word.size();
        at = copied - 1;
        break;
      }
    }
  }
  strict.append(whole, copied);
  return strict;
}

JsonValue parse_json_file(TextReader& text) {
  try {
    return JsonValue::parse(strict_json(text));
  } catch (const JsonValue::exception& error) {
    const std::string_view cause = error.what();
    text.fail_at(0, "not valid JSON ({}); correct it or export it again",
                 cause.substr(cause.find(' ') + 1, 200));
  }
}

/// Null if there is none.
const JsonValue& json_member(const JsonValue& object, const char* key) {
  static const JsonValue none;
  const auto found = object.find(key);
  return found == object.end() ? none : *found;
}

/// A list is spelled as the Python tuple that it was.
std::string json_text(const JsonValue& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_null() || value.is_object()) return "";
  if (!value.is_array()) return value.dump();
  std::vector<std::string> items;
  for (const JsonValue& item : value) items.push_back(json_text(item));
  return "(" + join(items) + ")";
}

class NodeLinkReader {
 public:
  explicit NodeLinkReader(Draft& draft) : draft_(draft), root_(parse_json_file(draft.text)) {}

  void read() {
    const JsonValue& inner = json_member(root_, "graph");
    const JsonValue& graph = inner.contains("nodes") && !root_.contains("nodes") ? inner : root_;
    graph.contains("elements") ? find_elements(graph["elements"]) : find_lists(graph);
    draft_.declared_directed = is_directed(graph, false);
    for (const char* key : {"id", "name", "label"}) {
      const auto has_key = [&](const JsonValue* node) { return node->contains(key); };
      if (id_key_ == nullptr && std::ranges::any_of(nodes_, has_key)) id_key_ = key;
    }
    read_nodes();
    by_index_ = links_give_indices();
    if (!by_index_ && id_key_ == nullptr && !nodes_.empty() && nodes_[0]->is_object()) {
      fail("its nodes have no id, and its links don't give their places from 0; give each an id");
    }
    if (!by_index_ && ids_repeat_)
      fail(fmt::format("two nodes have the same {}; give each an id", id_key_));
    for (const JsonValue* link : links_) read_link(*link);
    if (!nodes_.empty()) draft_.note_undeclared_nodes();
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const { draft_.text.fail_at(0, "{}", cause); }

  bool is_directed(const JsonValue& object, bool otherwise) const {
    const std::string word = lower(json_text(json_member(object, "directed")));
    if (word.empty()) return otherwise;
    if (!is_one_of(word, "true false 1 0"))
      fail(fmt::format("directed is {}; write true or false", quote(word)));
    return is_one_of(word, "true 1");
  }

  /// Cytoscape keeps an element's values in its `data`.
  std::vector<const JsonValue*> records(const JsonValue& list, bool in_data) const {
    if (!list.is_array() && !list.is_null())
      fail("in this JSON, nodes and links are not lists; write node-link data");
    std::vector<const JsonValue*> all;
    for (const JsonValue& item : list)
      all.push_back(in_data && item.contains("data") ? &item["data"] : &item);
    return all;
  }

  void find_lists(const JsonValue& graph, bool in_data = false) {
    if (graph.contains("links") && graph.contains("edges"))
      fail("the JSON has both links and edges; keep one");
    const char* key = graph.contains("links") ? "links" : "edges";
    if (!graph.contains(key)) {
      refuse(
          "{} is JSON without links or edges; export the network as node-link JSON, GraphML or a "
          "CSV list of edges",
          draft_.text.name());
    }
    nodes_ = records(json_member(graph, "nodes"), in_data);
    links_ = records(graph[key], in_data);
  }

  void find_elements(const JsonValue& elements) {
    if (!elements.is_array()) return find_lists(elements, true);
    for (const JsonValue* element : records(elements, true)) {
      (element->contains("source") && element->contains("target") ? links_ : nodes_)
          .push_back(element);
    }
  }

  std::string id_of(std::size_t place) const {
    const JsonValue& node = *nodes_[place];
    if (!node.is_object()) return json_text(node);
    return id_key_ == nullptr ? std::to_string(place) : json_text(json_member(node, id_key_));
  }

  /// Where links give places, nodes need no names of their own.
  void read_nodes() {
    if (id_key_ != nullptr && std::string_view(id_key_) != "id") {
      LabelIndex seen;
      for (std::size_t place = 0; place < nodes_.size(); ++place) seen.add(id_of(place));
      ids_repeat_ = seen.size() < nodes_.size();
    }
    if (ids_repeat_) {
      draft_.text.context.warnings.add(
          "{}: not every node has a {} of its own, so nodes go by their places", draft_.text.name(),
          id_key_);
    }
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      draft_.text.context.control.check();
      const std::string id = ids_repeat_ ? std::to_string(place) : id_of(place);
      if (id.empty()) fail(fmt::format("node {} of the JSON has no id; give it one", place + 1));
      const NodeId node = draft_.declare_node(id, 0);
      if (!nodes_[place]->is_object()) continue;
      for (const auto& [key, value] : nodes_[place]->items()) {
        const bool is_label = id_key_ != nullptr && key == id_key_ && !ids_repeat_;
        if (!is_label && value.is_primitive()) draft_.set_node_text(key, node, json_text(value));
      }
    }
  }

  /// Once D3 has laid out a network, a link holds copies of its nodes.
  const JsonValue& end_of(const JsonValue& link, bool source) const {
    const char* key =
        link.contains("source") ? (source ? "source" : "target") : (source ? "from" : "to");
    const JsonValue& given = json_member(link, key);
    const JsonValue& end =
        given.is_object()
            ? json_member(given, id_key_ != nullptr && !ids_repeat_ ? id_key_ : "index")
            : given;
    if (json_text(end).empty())
      fail(fmt::format("the JSON link {} needs a source and a target", quote(link.dump())));
    return end;
  }

  /// D3 and old versions of NetworkX refer to a node by its place in the list.
  bool links_give_indices() const {
    bool all_ids = true, same_nodes = true;
    for (const JsonValue* link : links_) {
      for (const bool source : {true, false}) {
        const JsonValue& end = end_of(*link, source);
        if (!end.is_number_unsigned() || end.get<std::uint64_t>() >= nodes_.size()) return false;
        const auto node = draft_.labels.find(json_text(end));
        all_ids &= node.has_value();
        same_nodes &= node == end.get<NodeId>();
      }
    }
    if (same_nodes) return true;
    const bool has_ids = id_key_ == nullptr || std::string_view(id_key_) == "id";
    const bool indices = !all_ids || !has_ids;
    // Numbers that match numeric ids are the usual case, and need no note.
    if (indices ? has_ids || all_ids : json_member(*nodes_[0], "id").is_string()) {
      draft_.text.context.warnings.add("{}: the numbers in its links were taken for {}",
                                       draft_.text.name(),
                                       indices ? "places in the list of nodes, from 0"
                                               : "ids, not for places in the list of nodes");
    }
    return indices;
  }

  NodeId node_at(const JsonValue& end) {
    return by_index_ ? end.get<NodeId>() : draft_.labels.add(json_text(end));
  }

  void read_link(const JsonValue& link) {
    draft_.text.context.control.check();
    const NodeId source = node_at(end_of(link, true)), target = node_at(end_of(link, false));
    const bool has_ids = nodes_.empty() || nodes_[0]->contains("id");
    if (!has_ids && std::max(source, target) >= nodes_.size()) {
      fail(
          fmt::format("the link {} has an end that is neither a node's name nor its place from 0; "
                      "give each node an id",
                      quote(link.dump())));
    }
    draft_.add_edge(
        source, target,
        is_directed(link, draft_.declared_directed) ? Direction::directed : Direction::undirected);
    const std::string_view ends = link.contains("source") ? "source target" : "from to";
    for (const auto& [key, value] : link.items()) {
      if (value.is_null() || !value.is_primitive() || is_one_of(key, ends) ||
          is_one_of(key, "id key directed"))
        continue;
      draft_.set_edge_text(draft_.edge_column(key), json_text(value), 0);
    }
  }

  Draft& draft_;
  const JsonValue root_;
  std::vector<const JsonValue*> nodes_, links_;
  const char* id_key_ = nullptr;
  bool ids_repeat_ = false, by_index_ = false;
};

}  // namespace

bool looks_like_json(TextReader& text) {
  const std::string_view start = text.preview();
  const std::size_t first = start.find_first_not_of(" \t\n");
  if (first == std::string_view::npos || start[first] != '{') return false;
  const std::size_t second = start.find_first_not_of(" \t\n", first + 1);
  return second == std::string_view::npos || start[second] == '"';
}

void read_json(Draft& draft) {
  NodeLinkReader(draft).read();
}

}  // namespace netspread
