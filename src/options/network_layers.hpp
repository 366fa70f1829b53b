// The networks of --add-layer.
#pragma once

#include "formats/layered.hpp"
#include "options/job.hpp"

namespace netspread {

/// A further layer: the rows or the frame, if there is one, or else what `source` names.
struct LayerSource {
  std::string name;
  std::string source;
  MemoryTable* frame = nullptr;
  std::optional<RawNetwork> rows;
  TimeScale time_scale;  // of the rows
};

/// Takes NAME=NETWORK apart.
LayerSource read_layer_source(std::string_view text);

/// Reads or generates the layers of --add-layer, and those `given` in memory. `settings` are the
/// main network's.
std::vector<LayerRows> read_added_layers(Job& job, const ReadSettings& settings,
                                         std::vector<LayerSource> given);

}  // namespace netspread
