#pragma once

#include <filesystem>

#include "base/context.hpp"
#include "formats/io/output_file.hpp"
#include "network/network.hpp"

namespace netspread {

/// Refuses a name whose ending promises a format that write_network() does not write.
void check_network_ending(const std::filesystem::path& path);

/// Writes a generated network, which is undirected and labelled by numbers, with its isolated
/// nodes. The ending chooses the format: .graphml, .csv, .tsv, or else pairs parted by a space; a
/// further .gz compresses it. Only GraphML holds node columns. Layers go in the column `layer`.
void write_network(const Network& network, const std::filesystem::path& path, Context& context,
                   Overwrite overwrite = Overwrite::no);

}  // namespace netspread
