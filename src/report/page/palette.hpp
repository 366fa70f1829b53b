// Colours that stay apart for colour-blind readers.
#pragma once

#include <string>

namespace netspread {

/// Places in the palette.
namespace hue {
enum : int { blue, red, green, orange, purple, sky, black, grey, count };
}

/// Okabe and Ito's palette, as "#rrggbb". It repeats after hue::count.
std::string palette_colour(int place);

/// Viridis, from 0 to 1.
std::string heat_colour(double share);

}  // namespace netspread
