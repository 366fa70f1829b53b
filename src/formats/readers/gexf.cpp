// GEXF 1.0 to 1.3. Hierarchies are flattened. Of a dynamic graph it keeps whatever exists at any
// time: an edge's values over time add up, and a node has its last.
#include "base/text.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/xml_attributes.hpp"
#include "formats/readers/xml_file.hpp"

namespace netspread {
namespace {

class GexfReader {
 public:
  explicit GexfReader(Draft& draft)
      : draft_(draft), xml_(draft.text, "gexf"), node_keys_(draft), edge_keys_(draft) {}

  void read() {
    std::uint64_t graphs = 0;
    for_each_child(xml_.root(), "graph", [&](pugi::xml_node graph) {
      if (graphs++ == 0) read_graph(graph);
    });
    draft_.note_other_graphs(graphs);
    draft_.note_undeclared_nodes();
    node_keys_.fill_nodes();
    edge_keys_.fill_edges();
    // Gephi leaves out weights of 1.
    has_weights_ |= lower(draft_.text.settings.weight.value_or("")) == "weight";
    if (has_weights_) draft_.fill_edge_column(draft_.edge_column("weight"), 1);
  }

 private:
  void read_graph(pugi::xml_node graph) {
    usual_ = direction(graph, "defaultedgetype");
    draft_.declared_directed = usual_ == Direction::directed;
    for_each_child(graph, "attributes", [&](pugi::xml_node list) { read_declarations(list); });
    read_contents(graph);
  }

  Direction direction(pugi::xml_node element, const char* attribute) {
    const std::string word = lower(element.attribute(attribute).value());
    if (word.empty()) return usual_;
    const auto named = direction_named(word);
    if (!named) {
      xml_.fail(element,
                fmt::format("{} is {}; write directed or undirected", attribute, quote(word)));
    }
    return *named;
  }

  void read_declarations(pugi::xml_node list) {
    XmlAttributes& keys =
        lower(list.attribute("class").value()) == "edge" ? edge_keys_ : node_keys_;
    for_each_child(list, "attribute", [&](pugi::xml_node key) {
      std::string fallback;
      for_each_child(key, "default", [&](pugi::xml_node value) { fallback = inner_text(value); });
      const std::string_view id = xml_.required(key, "id");
      std::string_view title = key.attribute("title").value();
      if (&keys == &edge_keys_ && lower(title.empty() ? id : title) == "weight") title = "weight";
      keys.declare(id, title, fallback);
    });
  }

  /// Of the graph, or of a node that holds others.
  void read_contents(pugi::xml_node parent) {
    for (const pugi::xml_node list : parent) {
      const std::string_view name = local_name(list);
      if (name == "nodes") for_each_child(list, "node", [&](auto node) { read_node(node); });
      if (name == "edges") for_each_child(list, "edge", [&](auto edge) { read_edge(edge); });
    }
  }

  void note_times(pugi::xml_node element) {
    if (element.attribute("start") || element.attribute("end") || element.attribute("timestamp") ||
        element.child("spells") || element.child("slices")) {
      draft_.note_ignored_times();
    }
  }

  template <typename Visit>
  void for_each_value(pugi::xml_node element, const XmlAttributes& keys, Visit visit) {
    draft_.text.context.control.check();
    note_times(element);
    for_each_child(element, "attvalues", [&](pugi::xml_node list) {
      for_each_child(list, "attvalue", [&](pugi::xml_node value) {
        note_times(value);
        const std::string_view id =
            xml_.required(value, value.attribute("id") && !value.attribute("for") ? "id" : "for");
        visit(keys.name_of(id), trim(value.attribute("value").value()));
      });
    });
  }

  void read_node(pugi::xml_node element) {
    const std::string_view id = xml_.required(element, "id");
    const NodeId node = draft_.declare_node(id, xml_.line(element));
    if (const auto label = element.attribute("label"))
      draft_.set_node_text("label", node, label.value());
    for_each_value(element, node_keys_, [&](std::string_view name, std::string_view value) {
      draft_.set_node_text(name, node, value);
    });
    read_contents(element);
  }

  void read_edge(pugi::xml_node element) {
    const NodeId source = draft_.labels.add(xml_.required(element, "source"));
    const NodeId target = draft_.labels.add(xml_.required(element, "target"));
    draft_.add_edge(source, target, direction(element, "type"));
    bool weighted = false;
    const auto set = [&](std::string_view name, std::string_view value) {
      if (lower(name) == "weight") {
        name = "weight";
        has_weights_ = weighted = true;
      }
      draft_.set_edge_text(draft_.edge_column(name), value, xml_.line(element));
    };
    for_each_value(element, edge_keys_, set);
    if (const auto weight = element.attribute("weight"); weight && !weighted)
      set("weight", weight.value());
  }

  Draft& draft_;
  XmlFile xml_;
  XmlAttributes node_keys_, edge_keys_;
  Direction usual_ = Direction::undirected;
  bool has_weights_ = false;
};

}  // namespace

void read_gexf(Draft& draft) {
  GexfReader(draft).read();
}

}  // namespace netspread
