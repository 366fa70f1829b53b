#pragma once

#include <optional>
#include <string>

#include "base/context.hpp"
#include "formats/read_settings.hpp"
#include "formats/readers/draft.hpp"

namespace netspread {

/// Reads a file in the format that --format names, or that its content or name shows.
FileNetwork read_network_file(const std::string& path, const ReadSettings& settings,
                              Context& context);

}  // namespace netspread
