#include "curve.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

#include "base/text.hpp"
#include "report/output.hpp"

namespace netspread::cli {
namespace {

constexpr std::size_t curve_width = 48;

bool terminal_reads_utf8() {
  for (const char* name : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0') return lower(value).find("utf") != std::string::npos;
  }
  return false;
}

/// Each letter is the highest value in its stretch of time, so that no peak is lost.
std::string curve_letters(const Numbers& values) {
  constexpr std::array blocks = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  constexpr std::array plain = {"_", ".", ":", "-", "=", "+", "*", "#"};
  const auto& letters = terminal_reads_utf8() ? blocks : plain;
  const double top = std::max(std::ranges::max(values), 1e-9);
  std::string line;
  for (std::size_t column = 0; column < curve_width; ++column) {
    const std::size_t from = column * values.size() / curve_width;
    const std::size_t to = std::max((column + 1) * values.size() / curve_width, from + 1);
    const double highest = *std::max_element(values.data() + from, values.data() + to);
    line += letters.at(std::lround(7 * std::max(highest, 0.0) / top));
  }
  return line;
}

}  // namespace

std::string small_curves(const Output& output) {
  const auto series = std::ranges::find(output.tables, "series", &Table::name);
  if (series == output.tables.end() || !output.summary.contains("final")) return "";
  const Numbers times = series->numbers("time"), means = series->numbers("mean");
  const TextList& states = series->texts("state");
  // After the states come any totals and statuses.
  const std::size_t state_count = output.summary.contains("entered")
                                      ? output.summary["entered"].size() - 1
                                      : output.summary["final"].size();
  const std::size_t cells = state_count * (output.summary["groups"].size() + 1);
  if (means.size() < 3 * cells) return "";
  const std::string span = "mean from time 0 to " + readable(times.back());
  std::vector<std::vector<std::string>> rows = {
      {"", fmt::format("{:{}}", span, curve_width), "highest"}};
  for (std::size_t state = 0; state < state_count; ++state) {
    Numbers values;
    for (std::size_t row = state; row < means.size(); row += cells) values.push_back(means[row]);
    rows.push_back(
        {std::string(states[state]), curve_letters(values), readable(std::ranges::max(values))});
  }
  return '\n' + aligned(rows);
}

}  // namespace netspread::cli
