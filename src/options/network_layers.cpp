#include "options/network_layers.hpp"

#include "formats/load.hpp"
#include "network/layering.hpp"
#include "options/generators.hpp"
#include "options/network.hpp"

namespace netspread {
namespace {

/// What describes the layout of one file says nothing of another.
ReadSettings settings_for_layer(const ReadSettings& main, MemoryTable* frame) {
  return {.option = "add_layer",
          .directed = main.directed,
          .dates = main.dates,
          .frames = {.edges = frame},
          .weight = main.weight,
          .value_columns = main.value_columns,
          .edge_value_columns = main.edge_value_columns,
          .follows_times = main.follows_times};
}

FileNetwork rows_of_layer(LayerSource layer, const ReadSettings& main, Job& job) {
  const ReadSettings settings = settings_for_layer(main, layer.frame);
  if (layer.rows) return given_rows(std::move(*layer.rows), settings, layer.time_scale);
  if (layer.frame == nullptr && is_generator(layer.source)) {
    if (names_empty_network(layer.source)) return {};
    return {generate_network(layer.source, job, layer.name)};
  }
  return read_rows(layer.source, settings, job);
}

}  // namespace

LayerSource read_layer_source(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view name = trim(text.substr(0, equals));
  // A generator has equals signs of its own, after its colon.
  const bool bare_generator = name.find(':') != std::string_view::npos && names_generator(name);
  if (equals == std::string_view::npos || name.empty() || bare_generator ||
      trim(text.substr(equals + 1)).empty()) {
    refuse("--add-layer: {} is not NAME=NETWORK; write it like work=work.csv", quote(text));
  }
  return {std::string(name), std::string(trim(text.substr(equals + 1)))};
}

std::vector<LayerRows> read_added_layers(Job& job, const ReadSettings& settings,
                                         std::vector<LayerSource> given) {
  for (const std::string& text : job.list("add_layer")) given.push_back(read_layer_source(text));
  std::vector<std::string> names;
  for (const LayerSource& layer : given) add_layer_name(names, layer.name, "--add-layer");
  std::vector<LayerRows> layers;
  for (std::size_t i = 0; i < given.size(); ++i) {
    layers.push_back({names[i], rows_of_layer(std::move(given[i]), settings, job)});
    if (!layers.back().file.raw.layer_names.empty()) {
      refuse("--add-layer: the network for {} has layers of its own; make it the main network",
             quote(names[i]));
    }
  }
  return layers;
}

}  // namespace netspread
