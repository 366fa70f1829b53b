// GraphML. Nested graphs are flattened, and the nodes that hold them stay nodes.
#include "base/text.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/xml_attributes.hpp"
#include "formats/readers/xml_file.hpp"

namespace netspread {
namespace {

class GraphmlReader {
 public:
  explicit GraphmlReader(Draft& draft)
      : draft_(draft), xml_(draft.text, "graphml"), node_keys_(draft), edge_keys_(draft) {}

  void read() {
    for_each_child(xml_.root(), "key", [&](pugi::xml_node key) { read_key(key); });
    std::uint64_t graphs = 0;
    for_each_child(xml_.root(), "graph", [&](pugi::xml_node graph) {
      if (graphs++ > 0) return;
      draft_.declared_directed = is_directed(graph, false);
      read_graph(graph, false);
    });
    draft_.note_other_graphs(graphs);
    draft_.note_undeclared_nodes();
    node_keys_.fill_nodes();
    edge_keys_.fill_edges();
    if (ids_are_made_up() && !draft_.relabel_by("name", "")) draft_.relabel_by("label", "");
  }

 private:
  void read_key(pugi::xml_node key) {
    std::string fallback;
    for_each_child(key, "default", [&](pugi::xml_node value) { fallback = inner_text(value); });
    const std::string_view id = xml_.required(key, "id"), name = key.attribute("attr.name").value();
    const std::string_view owner = key.attribute("for").as_string("all");
    if (owner == "node" || owner == "all") node_keys_.declare(id, name, fallback);
    if (owner == "edge" || owner == "all") edge_keys_.declare(id, name, fallback);
  }

  bool is_directed(pugi::xml_node graph, bool otherwise) {
    const std::string word = lower(graph.attribute("edgedefault").value());
    if (!word.empty() && !is_one_of(word, "directed undirected")) {
      xml_.fail(graph, fmt::format("edgedefault is {}; write directed or undirected", quote(word)));
    }
    return word.empty() ? otherwise : word == "directed";
  }

  void read_graph(pugi::xml_node graph, bool directed_above) {
    const bool directed = is_directed(graph, directed_above);
    for (const pugi::xml_node child : graph) {
      draft_.text.context.control.check();
      const std::string_view name = local_name(child);
      if (name == "hyperedge")
        xml_.fail(child, "hyperedges can't be read; list the pairs as edges");
      if (name == "node") read_node(child);
      if (name == "edge") read_edge(child, directed);
      for_each_child(child, "graph", [&](pugi::xml_node inner) { read_graph(inner, directed); });
    }
  }

  void read_node(pugi::xml_node element) {
    const NodeId node = draft_.declare_node(xml_.required(element, "id"), xml_.line(element));
    for_each_child(element, "data", [&](pugi::xml_node data) {
      // yEd keeps the label inside a drawing.
      const auto drawn =
          data.find_node([](auto inner) { return local_name(inner) == "NodeLabel"; });
      const std::string value = inner_text(drawn ? drawn : data);
      if (value.empty()) return;
      draft_.set_node_text(drawn ? "label" : node_keys_.name_of(xml_.required(data, "key")), node,
                           value);
    });
  }

  void read_edge(pugi::xml_node element, bool directed) {
    const NodeId source = draft_.labels.add(xml_.required(element, "source"));
    const NodeId target = draft_.labels.add(xml_.required(element, "target"));
    directed = element.attribute("directed").as_bool(directed);
    draft_.add_edge(source, target, directed ? Direction::directed : Direction::undirected);
    for_each_child(element, "data", [&](pugi::xml_node data) {
      const std::string_view name = edge_keys_.name_of(xml_.required(data, "key"));
      draft_.set_edge_text(draft_.edge_column(name), inner_text(data), xml_.line(data));
    });
  }

  /// igraph, graph-tool and yEd write n0, n1 and n2::n0, and keep the user's names elsewhere.
  bool ids_are_made_up() const {
    for (NodeId node = 0; node < draft_.labels.size(); ++node) {
      const std::string_view id = draft_.labels.labels()[node];
      if (!id.starts_with('n') || id.find_first_not_of("n:0123456789") != std::string_view::npos) {
        return false;
      }
    }
    return true;
  }

  Draft& draft_;
  XmlFile xml_;
  XmlAttributes node_keys_, edge_keys_;
};

}  // namespace

void read_graphml(Draft& draft) {
  GraphmlReader(draft).read();
}

}  // namespace netspread
