#pragma once

#include <string_view>

namespace netspread {

std::string_view version();

/// Version of the layout of summaries, scenario files and model files.
inline constexpr int format_version = 1;

}  // namespace netspread
