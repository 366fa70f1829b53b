// Users' text on its way to a terminal, a page or a figure. Control characters, bidirectional
// overrides and bytes that are not UTF-8 become escapes such as \x1b and \u202e.
#pragma once

#include <string>
#include <string_view>

namespace netspread {

/// Keeps line breaks and tabs.
std::string printable(std::string_view text);
std::string printable_line(std::string_view text);
/// Uses JSON's own escapes, so that valid JSON keeps its meaning.
std::string printable_json(std::string_view json);

}  // namespace netspread
