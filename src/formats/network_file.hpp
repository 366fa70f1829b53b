#pragma once

#include <optional>
#include <string>

#include "formats/draft.hpp"

namespace netspread {

/// Reads a file in the format that --format names, or that its content or name shows.
FileNetwork read_network_file(const std::string& path, std::optional<bool> directed, Job& job);

}  // namespace netspread
