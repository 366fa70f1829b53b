#include "network/layers.hpp"
#include <algorithm>
#include "base/error.hpp"
#include "base/text.hpp"
#include "network/build.hpp"

namespace netspread {

void join_layers(Network& whole, const Control& control) {
  std::uint64_t arc_count = 0;
  for (const Network& layer : whole.layers) arc_count += layer.out.arc_count();
  if (arc_count > 2 * max_edges)
    refuse("the layers may have at most {} together", counted(max_edges, "edge"));
  whole.out = {};
  LayerArcs& index = whole.layer_arcs = {};
  index.arcs.reserve(arc_count);
  std::vector<std::tuple<NodeId, std::uint32_t, ArcId>> own;
  for (NodeId node = 0; node < whole.labels.size(); ++node) {
    control.check();
    own.clear();
    for (std::uint32_t layer = 0; layer < whole.layers.size(); ++layer) {
      const Adjacency& out = whole.layers[layer].out;
      for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc)
        own.emplace_back(out.ends[arc], layer, arc);
    }
    std::ranges::sort(own);
    for (const auto& [end, layer, arc] : own) {
      if (whole.out.ends.size() == whole.out.arc_count() || whole.out.ends.back() != end) {
        whole.out.ends.push_back(end);
        index.offsets.push_back(static_cast<std::uint32_t>(index.arcs.size()));
      }
      index.arcs.push_back({layer, arc});
    }
    whole.out.offsets.push_back(static_cast<ArcId>(whole.out.ends.size()));
  }
  index.offsets.push_back(static_cast<std::uint32_t>(index.arcs.size()));
  if (whole.directed) whole.reversed = transposed(whole.out);
}

std::uint32_t find_layer(const Network& network, std::string_view name, std::string_view where) {
  const std::vector<std::string>& names = network.layer_names;
  if (names.empty())
    refuse("{}: the network has no layers; make some with --layer, --add-layer or --connect",
           where);
  return static_cast<std::uint32_t>(find_name(names, name, "a layer", where));
}

}  // namespace netspread
