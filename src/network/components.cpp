#include "network/components.hpp"

#include <algorithm>
#include <numeric>

#include "network/build.hpp"
#include "network/layers.hpp"

namespace netspread {
namespace {

TextList texts_of(const TextList& texts, const std::vector<NodeId>& nodes) {
  TextList kept;
  for (const NodeId node : nodes) kept.push_back(texts[node]);
  return kept;
}

/// Moves the values on the arcs of `nodes` to the front, and drops the rest.
template <typename Value>
void keep_arcs_of(const std::vector<NodeId>& nodes, const std::vector<ArcId>& offsets,
                  std::vector<Value>& values) {
  if (values.empty()) return;
  std::size_t kept = 0;
  for (const NodeId node : nodes) {
    for (ArcId arc = offsets[node]; arc < offsets[node + 1]; ++arc) values[kept++] = values[arc];
  }
  values.resize(kept);
}

/// No arc may leave `nodes`.
void keep_nodes(Network& network, const std::vector<NodeId>& nodes,
                const std::vector<NodeId>& renumbered) {
  std::vector<ArcId> offsets{0};
  for (const NodeId node : nodes) offsets.push_back(offsets.back() + network.out.degree(node));
  keep_arcs_of(nodes, network.out.offsets, network.out.ends);
  keep_arcs_of(nodes, network.out.offsets, network.weights);
  for (EdgeColumn& column : network.edge_columns) {
    keep_arcs_of(nodes, network.out.offsets, column.values);
    keep_arcs_of(nodes, network.out.offsets, column.merged);
  }
  for (NodeId& end : network.out.ends) end = renumbered[end];
  network.out.offsets = std::move(offsets);
  if (network.directed) network.reversed = transposed(network.out);
  network.labels = texts_of(network.labels, nodes);
  for (NodeColumn& column : network.node_columns) column.values = texts_of(column.values, nodes);
  network.measures = std::make_unique<MeasureCache>();
}

}  // namespace

NodeId Components::largest() const {
  return static_cast<NodeId>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
}

Components find_components(const Network& network, const Control& control) {
  // Union-find, in which a node's parent is never a later node.
  std::vector<NodeId> parent(network.node_count());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](NodeId node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  const auto link = [&](NodeId node, std::span<const NodeId> others) {
    control.check();
    for (const NodeId other : others) {
      const NodeId a = root(node), b = root(other);
      parent[std::max(a, b)] = std::min(a, b);
    }
  };
  // Two edges of each node already join most of a giant component. Its other edges can be skipped,
  // as those that leave it are seen from their other ends (Sutton, Ben-Nun and Barak's Afforest).
  for (NodeId node = 0; node < network.node_count(); ++node)
    link(node, network.out[node].first(std::min<std::size_t>(network.out.degree(node), 2)));
  std::vector<NodeId> roots;
  for (NodeId node = 0; node < network.node_count(); node += network.node_count() / 64 + 1)
    roots.push_back(root(node));
  std::ranges::sort(roots);
  for (NodeId node = 0; node < network.node_count(); ++node) {
    if (network.directed || root(node) != root(roots[roots.size() / 2]))
      link(node, network.out[node]);
  }
  Components components{std::move(parent), {}};
  for (NodeId node = 0; node < network.node_count(); ++node) {
    NodeId& entry = components.of_node[node];
    if (entry == node) {
      entry = static_cast<NodeId>(components.sizes.size());
      components.sizes.push_back(0);
    } else {
      entry = components.of_node[entry];
    }
    ++components.sizes[entry];
  }
  return components;
}

const Components& remembered_components(const Network& network, const Control& control) {
  const std::lock_guard lock(network.measures->mutex);
  std::shared_ptr<const Components>& kept = network.measures->components;
  if (!kept) kept = std::make_shared<Components>(find_components(network, control));
  return *kept;
}

void keep_largest_component(Network& network, const Control& control) {
  const Components components = find_components(network, control);
  if (components.sizes.size() <= 1) return;
  const NodeId largest = components.largest();
  std::vector<NodeId> nodes, renumbered(network.node_count());
  for (NodeId node = 0; node < network.node_count(); ++node) {
    if (components.of_node[node] != largest) continue;
    renumbered[node] = static_cast<NodeId>(nodes.size());
    nodes.push_back(node);
  }
  keep_nodes(network, nodes, renumbered);
  for (Network& layer : network.layers) keep_nodes(layer, nodes, renumbered);
  if (!network.layers.empty()) join_layers(network, control);
}

}  // namespace netspread
