// A network as every engine and solver reads it: compressed adjacency, labels and attributes.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/text_list.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

inline constexpr std::uint64_t max_nodes = 200'000'000;
inline constexpr std::uint64_t max_edges = 1'000'000'000;

/// Text for each node. Empty text is a missing value.
struct NodeColumn {
  std::string name;
  TextList values;
};

/// The one beta that does, along an arc with its weight, what the arc's rows do together.
struct MergedBeta {
  double rate = 0;    // NaN if a row is negative
  double chance = 0;  // NaN if, among several rows, one is no chance

  auto fields() { return std::tie(rate, chance); }
};

/// A number for each arc of Network::out. NaN is a missing value.
struct EdgeColumn {
  std::string name;
  std::vector<double> values;
  std::vector<MergedBeta> merged;  // for each arc; empty if `values` serve as they are
};

/// Measures that were computed already, by name.
struct MeasureCache {
  std::recursive_mutex mutex;
  std::map<std::string, std::vector<double>, std::less<>> values;
  std::shared_ptr<const struct Components> components;
};

struct TimedRows;

/// For each arc of a layered network, the arcs of its layers that join the same two nodes.
struct LayerArcs {
  struct Arc {
    std::uint32_t layer;
    ArcId arc;  // of that layer's `out`
  };
  std::vector<std::uint32_t> offsets;
  std::vector<Arc> arcs;

  std::span<const Arc> operator[](ArcId arc) const {
    return {arcs.data() + offsets[arc], arcs.data() + offsets[arc + 1]};
  }
};

/// Simple: no self-loops and no repeated arcs. An undirected edge is an arc each way.
struct Network {
  bool directed = false;
  Adjacency out;       // an arc j -> i lets j infect i
  Adjacency reversed;  // filled only if directed; read it through in()
  TextList labels;
  std::vector<NodeColumn> node_columns;
  std::vector<EdgeColumn> edge_columns;
  std::vector<double> weights;  // for each arc of `out`; empty unless the user chose a weight
  std::shared_ptr<const TimedRows> timed_rows;  // null unless the rows had times
  // With layers, `out` joins the distinct neighbours. Each layer is a network on the same nodes,
  // and holds its own weights, edge columns and times.
  std::vector<Network> layers;
  std::vector<std::string> layer_names;
  LayerArcs layer_arcs;

  std::uint64_t self_loops_dropped = 0;
  std::uint64_t repeats_merged = 0;
  std::unique_ptr<MeasureCache> measures = std::make_unique<MeasureCache>();

  NodeId node_count() const { return out.node_count(); }
  std::uint64_t edge_count() const { return directed ? out.arc_count() : out.arc_count() / 2; }
  double weight(ArcId arc) const { return weights.empty() ? 1 : weights[arc]; }
  /// A network without layers is its own only one.
  std::span<const Network> layers_or_self() const {
    return layers.empty() ? std::span(this, 1) : std::span(layers);
  }
  const Adjacency& in() const { return directed ? reversed : out; }
};

/// For each arc of network.in(), the same contact as an arc of network.out. On an undirected
/// network that is the arc the other way. Linear time.
std::vector<ArcId> out_arcs_of_in_arcs(const Network& network);

}  // namespace netspread
