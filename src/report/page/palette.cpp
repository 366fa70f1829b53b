#include "report/page/palette.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace netspread {

std::string palette_colour(int place) {
  constexpr std::array<const char*, hue::count> colours = {
      "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#222222", "#999999"};
  return colours[static_cast<std::size_t>(place) % colours.size()];
}

std::string heat_colour(double share) {
  constexpr std::array<unsigned, 9> stops = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                             0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
  const double place = std::clamp(share, 0.0, 1.0) * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto channel = [&](unsigned shift) {
    const double from = (stops[below] >> shift) & 255, to = (stops[below + 1] >> shift) & 255;
    return std::lround(std::lerp(from, to, place - static_cast<double>(below)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(16), channel(8), channel(0));
}

}  // namespace netspread
