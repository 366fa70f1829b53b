#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "report/output.hpp"

namespace netspread {

/// The scenario.toml that repeats an output. Paths in it are relative to `folder`, and its
/// [record] table has the version, the inputs' checksums and the `files` that were written.
std::string scenario_text(const Output& output, const std::filesystem::path& folder,
                          const std::vector<std::string>& files);

/// The files that a folder's scenario.toml says were written with it; none if it is not ours.
std::vector<std::string> recorded_files(const std::filesystem::path& folder);

}  // namespace netspread
