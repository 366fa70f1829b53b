// From rows of edges, as files and generators give them, to a Network.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/control.hpp"
#include "network/network.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

struct EdgeRow {
  NodeId source;
  NodeId target;
};

/// A network as it was listed: rows may repeat, and may join a node to itself.
struct RawNetwork {
  bool directed = false;
  TextList labels;  // distinct; LabelIndex collects them
  std::vector<EdgeRow> rows;
  std::vector<EdgeColumn> edge_columns;  // here, a value for each row
  std::vector<NodeColumn> node_columns;
  std::vector<std::string> layer_names;  // empty if the rows have no layers
  std::vector<std::uint8_t> layer_of_row;
};

/// The labels "0" to "count - 1".
TextList numbered_labels(NodeId count);

/// How the rows of each pair become one edge.
struct Merging {
  bool count_rows = false;  // adds the edge column "count", if there is none
  std::string weight;       // the column that will be the weights, if any
  std::function<void(std::string_view column, const std::string& rule)> explain;
};

/// Drops self-loops and merges repeated rows, counting both. Merged values add, unless the network
/// is undirected and lists every edge once each way with the same value.
Network build_network(RawNetwork raw, const Control& control, const Merging& merging = {});

/// Makes an edge column the weights. Refuses missing and negative values.
void choose_weight(Network& network, std::string_view column, std::string_view where);

/// The same arcs, turned round. Linear time.
Adjacency transposed(const Adjacency& adjacency);

/// Rows among the nodes "0" to "count - 1".
RawNetwork numbered_network(NodeId count, std::vector<EdgeRow> rows);

}  // namespace netspread
