#include "network/layering.hpp"

#include <algorithm>
#include <numeric>

#include "base/memory.hpp"
#include "base/text.hpp"
#include "network/attributes.hpp"
#include "network/label_index.hpp"
#include "network/layers.hpp"
#include "network/timed_rows.hpp"

namespace netspread {
namespace {

/// In its layer, the union and their index, with room for those to grow.
constexpr double bytes_per_layered_arc = 32;

void make_layer_mutual(Network& layer) {
  layer.directed = true;
  layer.reversed = layer.out;
  if (!layer.timed_rows) return;
  const TimedRows& once = *layer.timed_rows;
  auto twice = std::make_shared<TimedRows>(once);
  for (const auto [source, target] : once.rows) twice->rows.push_back({target, source});
  twice->times.insert(twice->times.end(), once.times.begin(), once.times.end());
  twice->durations.insert(twice->durations.end(), once.durations.begin(), once.durations.end());
  layer.timed_rows = std::move(twice);
}

/// Numbers come first, by value.
auto layer_order(const std::string& name) {
  const auto number = to_number(name);
  return std::tuple(!number, number.value_or(0), name);
}

void move_edges_to_base(Network& whole) {
  Network& base = whole.layers.emplace_back();
  whole.layer_names.emplace_back(base_layer);
  base.directed = whole.directed;
  base.labels = whole.labels;
  base.out = whole.out;
  base.reversed = std::move(whole.reversed);
  base.edge_columns = std::exchange(whole.edge_columns, {});
  base.weights = std::exchange(whole.weights, {});
  base.timed_rows = std::move(whole.timed_rows);
}

/// The nodes that share each value of a column.
class Cliques {
 public:
  Cliques(const NodeColumn& column, const std::function<bool(std::string_view)>& is_blank)
      : name(column.name), group_of_(column.values.size(), no_group) {
    for (NodeId node = 0; node < group_of_.size(); ++node) {
      if (is_blank(column.values[node])) {
        if (!column.values[node].empty()) blank_word = column.values[node];
        continue;
      }
      group_of_[node] = values_.add(column.values[node]);
      members_.resize(values_.size());
      members_[group_of_[node]].push_back(node);
    }
    for (const auto& group : members_) arcs += std::uint64_t{group.size()} * (group.size() - 1);
  }

  /// `all_arcs` are these and those of the other layers.
  void check_size(std::uint64_t all_arcs) const {
    const double bytes = bytes_per_layered_arc * static_cast<double>(all_arcs);
    const bool too_many = all_arcs > 2 * max_edges;
    if (arcs == 0 || (!too_many && (bytes < 1e8 || bytes < 0.8 * memory_limit()))) return;
    const auto largest = std::ranges::max_element(members_, {}, &std::vector<NodeId>::size);
    refuse(
        "--connect {}: its largest group, {}, has {}, and the layers would have {} in all, {}; "
        "use a column with smaller groups, or a sparse generator in --add-layer",
        name, quote(values_.labels()[largest - members_.begin()]), counted(largest->size(), "node"),
        counted(all_arcs / 2, "edge"),
        too_many ? "where the limit is " + readable(max_edges)
                 : fmt::format("which need {:.1f} GB of memory, where {:.1f} GB can be used",
                               bytes / 1e9, 0.8 * memory_limit() / 1e9));
  }

  Adjacency adjacency(const Control& control) const {
    Adjacency out;
    out.ends.reserve(arcs);
    for (NodeId node = 0; node < group_of_.size(); ++node) {
      control.check();
      if (group_of_[node] != no_group)
        std::ranges::remove_copy(members_[group_of_[node]], std::back_inserter(out.ends), node);
      out.offsets.push_back(static_cast<ArcId>(out.ends.size()));
    }
    return out;
  }

  std::string name;
  std::string blank_word;  // such as NA, if the column has one
  std::uint64_t arcs = 0;

 private:
  static constexpr NodeId no_group = UINT32_MAX;

  LabelIndex values_;
  std::vector<NodeId> group_of_;
  std::vector<std::vector<NodeId>> members_;
};

}  // namespace

void add_layer_name(std::vector<std::string>& names, std::string_view name,
                    std::string_view where) {
  if (std::ranges::count(names, name) > 0) {
    refuse("{}: there is a layer {} already{}; give each layer a name of its own", where,
           quote(name), name == base_layer ? ", as the network's own edges are called that" : "");
  }
  if (names.size() == max_layers)
    refuse("{}: a network may have at most {} layers; merge some", where, max_layers);
  names.emplace_back(name);
}

void settle_layers(Network& whole, const Control& control) {
  std::vector<std::size_t> order(whole.layers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return layer_order(whole.layer_names[i]); });
  whole.directed |= std::ranges::any_of(whole.layers, &Network::directed);
  std::vector<Network> layers = std::exchange(whole.layers, {});
  std::vector<std::string> names = std::exchange(whole.layer_names, {});
  for (const std::size_t i : order) {
    if (whole.directed && !layers[i].directed) make_layer_mutual(layers[i]);
    whole.layers.push_back(std::move(layers[i]));
    whole.layer_names.push_back(std::move(names[i]));
  }
  whole.measures = std::make_unique<MeasureCache>();
  join_layers(whole, control);
}

void connect_groups(Network& network, std::span<const std::string> columns,
                    const std::function<bool(std::string_view)>& is_blank, Context& context) {
  if (network.layers.empty() && network.edge_count() > 0) move_edges_to_base(network);
  if (network.layers.empty()) {
    network.edge_columns.clear();
    network.timed_rows.reset();
  }
  std::uint64_t arcs = 0;
  for (const Network& layer : network.layers) arcs += layer.out.arc_count();
  std::vector<Cliques> planned;
  for (const std::string& name : columns) {
    const Cliques& cliques =
        planned.emplace_back(node_column(network, name, "--connect"), is_blank);
    add_layer_name(network.layer_names, cliques.name, "--connect");
    cliques.check_size(arcs += cliques.arcs);
  }
  for (const Cliques& cliques : planned) {
    context.columns_used.insert(lower(cliques.name));
    if (!cliques.blank_word.empty()) {
      context.warnings.add("--connect {}: {} was taken for a blank, which joins nobody",
                           cliques.name, quote(cliques.blank_word));
    }
    if (cliques.arcs == 0)
      context.warnings.add("--connect {}: no two nodes share a value, so the layer has no edges",
                           cliques.name);
    Network& layer = network.layers.emplace_back();
    layer.labels = network.labels;
    layer.out = cliques.adjacency(context.control);
  }
  settle_layers(network, context.control);
}

}  // namespace netspread
