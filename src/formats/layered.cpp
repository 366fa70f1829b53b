#include "formats/layered.hpp"

#include <algorithm>
#include <cmath>

#include "formats/load_steps.hpp"
#include "network/attributes.hpp"
#include "network/layering.hpp"

namespace netspread {
namespace {

/// A layer has only the columns in which it has a value. So it may lack weights or times.
std::vector<LayerRows> split_into_layers(const FileNetwork& main) {
  const RawNetwork& raw = main.raw;
  std::vector<LayerRows> layers;
  layers.reserve(raw.layer_names.size());
  for (const std::string& name : raw.layer_names) {
    layers.push_back({name,
                      {.raw = {.directed = raw.directed},
                       .unusable_columns = main.unusable_columns,
                       .time_scale = main.time_scale}});
  }
  const auto part = [&](std::size_t row) -> RawNetwork& {
    return layers[raw.layer_of_row[row]].file.raw;
  };
  for (std::size_t row = 0; row < raw.rows.size(); ++row) part(row).rows.push_back(raw.rows[row]);
  for (const EdgeColumn& column : raw.edge_columns) {
    for (LayerRows& layer : layers) layer.file.raw.edge_columns.push_back({column.name});
    for (std::size_t row = 0; row < raw.rows.size(); ++row)
      part(row).edge_columns.back().values.push_back(column.values[row]);
    for (LayerRows& layer : layers) {
      auto& columns = layer.file.raw.edge_columns;
      if (std::ranges::all_of(columns.back().values, [](double v) { return std::isnan(v); }))
        columns.pop_back();
    }
  }
  return layers;
}

std::vector<LayerRows> own_layers(FileNetwork main) {
  if (!main.raw.layer_names.empty()) return split_into_layers(main);
  std::vector<LayerRows> layers;
  if (!main.raw.rows.empty()) layers.push_back({std::string(base_layer), std::move(main)});
  return layers;
}

void note_matching(const LayerRows& layer, const LabelIndex& labels, NodeId known,
                   Context& context) {
  const std::size_t own = layer.file.raw.labels.size(), added = labels.size() - known;
  if (known == 0 || added == 0) return;
  const std::string example = quote(labels.labels()[known]);
  if (2 * (own - added) >= std::min<std::size_t>(own, known)) {
    context.warnings.add("the layer {} adds {}, such as {}", quote(layer.name),
                         counted(added, "node"), example);
    return;
  }
  context.warnings.add(
      "the layer {} shares {} of its {} with the rest: it has labels like {}, and they like {}; "
      "nodes match by label, so write them alike",
      quote(layer.name), own == added ? "none" : "only " + std::to_string(own - added),
      counted(own, "node"), example, quote(labels.labels()[0]));
}

/// `nodes` gives the place in `whole` of each of the layer's nodes.
void adopt_node_columns(const LayerRows& layer, const std::vector<NodeId>& nodes, NodeId count,
                        RawNetwork& whole, Context& context) {
  for (NodeColumn& column : whole.node_columns) {
    while (column.values.size() < count) column.values.push_back("");
  }
  for (const NodeColumn& column : layer.file.raw.node_columns) {
    if (std::ranges::count(whole.node_columns, column.name, &NodeColumn::name) > 0) {
      context.warnings.add(
          "the node column {} of the layer {} was ignored, as there is one already",
          quote(column.name), quote(layer.name));
      continue;
    }
    std::vector<std::string_view> placed(count);
    for (NodeId node = 0; node < nodes.size(); ++node) placed[nodes[node]] = column.values[node];
    TextList& values = whole.node_columns.emplace_back(NodeColumn{column.name}).values;
    for (const std::string_view value : placed) values.push_back(value);
  }
}

/// Renumbers the layers' rows for the nodes of `whole`, which gains those that it lacks.
void match_nodes(std::vector<LayerRows>& layers, RawNetwork& whole, Context& context) {
  if (layers.empty()) return;
  LabelIndex labels;
  for (std::size_t node = 0; node < whole.labels.size(); ++node) labels.add(whole.labels[node]);
  for (LayerRows& layer : layers) {
    context.control.check();
    RawNetwork& raw = layer.file.raw;
    const NodeId known = labels.size();
    std::vector<NodeId> nodes(raw.labels.size());
    for (NodeId node = 0; node < nodes.size(); ++node) nodes[node] = labels.add(raw.labels[node]);
    for (EdgeRow& row : raw.rows) row = {nodes.at(row.source), nodes.at(row.target)};
    note_matching(layer, labels, known, context);
    adopt_node_columns(layer, nodes, labels.size(), whole, context);
    raw.node_columns.clear();
  }
  whole.labels = labels.take_labels();
}

bool has_weights(const LayerRows& layer, const std::string& weight) {
  return lower(weight) == "count" ||
         find_edge_column(layer.file.raw.edge_columns, weight) != nullptr;
}

void check_weight_column(const std::vector<LayerRows>& layers, const std::string& weight) {
  std::set<std::string> others;
  for (const LayerRows& layer : layers) {
    if (has_weights(layer, weight)) return;
    for (const EdgeColumn& column : layer.file.raw.edge_columns) others.insert(quote(column.name));
  }
  refuse("--weight: no layer has a numeric edge column {}; {}", quote(weight),
         others.empty() ? "they have none, but --weight count uses the number of rows for each pair"
                        : "they have " + join(std::vector(others.begin(), others.end())));
}

Network build_layer(LayerRows layer, const TextList& labels, ReadSettings settings,
                    Context& context) {
  if (settings.weight && !has_weights(layer, *settings.weight)) {
    if (!layer.file.raw.rows.empty()) {
      context.warnings.add("the layer {} has no column {}, so its edges weigh 1", quote(layer.name),
                           quote(*settings.weight));
    }
    settings.weight.reset();
  }
  layer.file.raw.labels = labels;
  const auto timed = prepare_rows(layer.file, settings, context);
  Network network = build_rows(std::move(layer.file.raw), settings, context);
  network.timed_rows = timed;
  settle_weights(network, settings, "--weight, in the layer " + quote(layer.name), context);
  return network;
}

}  // namespace

Network build_layered(FileNetwork main, std::vector<LayerRows> added, const ReadSettings& settings,
                      Context& context) {
  RawNetwork nodes{.labels = std::move(main.raw.labels),
                   .node_columns = std::exchange(main.raw.node_columns, {})};
  std::vector<LayerRows> layers = own_layers(std::move(main));
  for (const LayerRows& layer : layers) nodes.layer_names.push_back(layer.name);
  for (const LayerRows& layer : added) add_layer_name(nodes.layer_names, layer.name, "--add-layer");
  match_nodes(added, nodes, context);
  std::ranges::move(added, std::back_inserter(layers));
  if (settings.weight) check_weight_column(layers, *settings.weight);
  add_node_tables(nodes, settings, context);

  Network whole;
  whole.labels = std::move(nodes.labels);
  whole.node_columns = std::move(nodes.node_columns);
  whole.layer_names = std::move(nodes.layer_names);
  for (LayerRows& rows : layers) {
    const Network& layer =
        whole.layers.emplace_back(build_layer(std::move(rows), whole.labels, settings, context));
    whole.self_loops_dropped += layer.self_loops_dropped;
    whole.repeats_merged += layer.repeats_merged;
  }
  const auto arcs = std::ranges::find_if(whole.layers, &Network::directed);
  const auto edges = std::ranges::find(whole.layers, false, &Network::directed);
  if (arcs != whole.layers.end() && edges != whole.layers.end()) {
    context.warnings.add("the layer {} is directed, so each edge of {} became an arc each way",
                         quote(whole.layer_names[arcs - whole.layers.begin()]),
                         quote(whole.layer_names[edges - whole.layers.begin()]));
  }
  settle_layers(whole, context.control);
  return whole;
}

}  // namespace netspread
