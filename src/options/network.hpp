#pragma once

#include <filesystem>
#include "formats/io/memory_table.hpp"
#include "formats/read_settings.hpp"
#include "network/attributes.hpp"
#include "network/build.hpp"
#include "options/job.hpp"
#include "options/network_layers.hpp"

namespace netspread {

/// The network operand, and the options that say how to read and prepare it.
OptionList network_options();

/// Reads or generates the network that the job names. `layers` are added like those of --add-layer.
Network load_network(Job& job, Frames frames = {}, std::vector<LayerSource> layers = {});
/// The same for one that is in memory already.
Network prepare_network(RawNetwork raw, Job& job, MemoryTable* nodes = nullptr,
                        std::vector<LayerSource> layers = {}, TimeScale time_scale = {});

/// All in a job's options that load_network() heeds, but for the seed. Jobs that agree in it can
/// share a network.
std::vector<std::string> network_identity(const Job& job);

/// Whether a source describes a generator, and is no file in `folder`.
bool is_generator(const std::string& source, const std::filesystem::path& folder = {});

/// Empty without --group-by.
Groups read_groups(const Network& network, Job& job);

/// Notes each column of --split or --bin that no other option names.
void note_unused_columns(Job& job);

}  // namespace netspread
