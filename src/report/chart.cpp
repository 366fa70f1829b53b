#include "report/chart.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread {

Chart bar_chart(std::string name, std::vector<std::string> names, Numbers values) {
  Numbers positions(values.size());
  std::iota(positions.begin(), positions.end(), 0.0);
  Chart chart{.name = std::move(name), .y = Chart::Axis{.names = std::move(names)}};
  chart.traces.push_back({"", Chart::Style::bars, std::move(values), std::move(positions)});
  return chart;
}

Numbers bin_edges(std::span<const double> values, double wanted) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  bool whole = true;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
    whole = whole && value == std::floor(value);
  }
  if (low > high) return {0, 1};
  double width = (high - low) / wanted;
  double count = wanted;
  if (whole) {
    width = std::ceil((high - low + 1) / wanted);
    count = std::ceil((high - low + 1) / width);
    low -= 0.5;
  } else if (width == 0) {
    return {low - 0.05 * std::abs(low), low + 0.05 * std::abs(low)};
  }
  Numbers edges(static_cast<std::size_t>(count) + 1);
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = low + static_cast<double>(i) * width;
  return edges;
}

Chart::Trace histogram_trace(std::string name, std::span<const double> values, Numbers edges) {
  Numbers shares(edges.size() - 1);
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    ++shares[std::upper_bound(edges.begin() + 1, edges.end() - 1, value) - (edges.begin() + 1)];
  }
  for (double& share : shares) share *= 100 / std::max(1.0, static_cast<double>(values.size()));
  return {std::move(name), Chart::Style::histogram, std::move(edges), std::move(shares)};
}

}  // namespace netspread
