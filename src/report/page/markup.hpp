// Text on its way into HTML or SVG.
#pragma once

#include <string>
#include <string_view>

namespace netspread {

/// Printable, and safe between tags and inside quoted attributes.
std::string escaped(std::string_view text);

/// At most so many letters, the last of which is an ellipsis if any were dropped.
std::string clipped(std::string_view text, std::size_t letters);

/// Roughly how wide the text is in a sans-serif font, in units of the font's size.
double text_width(std::string_view text);

/// Clipped until its text_width() is at most `width`.
std::string fitted(std::string_view text, double width);

}  // namespace netspread
