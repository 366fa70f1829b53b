#include "simulate/statistics/risk.hpp"

#include <algorithm>
#include <cmath>

namespace netspread {

double outstanding_risk(double nodes, std::span<const double> sizes) {
  const auto runs = static_cast<double>(sizes.size());
  double mean = 0, variance = 0;
  for (const double size : sizes) {
    const double share = std::clamp(size / nodes, 0.0, 1.0);
    mean += share;
    variance += share * (1 - share);
  }
  if (!(variance > 0)) return 1;
  double low = 0, high = runs;
  for (int halving = 0; halving < 60; ++halving) {
    const double excess = (low + high) / 2, u = excess / variance;
    (variance * ((1 + u) * std::log1p(u) - u) < std::log(nodes / 0.05) ? low : high) = excess;
  }
  return (mean + high) / runs;
}

}  // namespace netspread
