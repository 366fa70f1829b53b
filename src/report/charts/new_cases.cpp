#include "report/charts/new_cases.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/text.hpp"
#include "report/charts/common.hpp"
#include "report/charts/series_columns.hpp"
#include "report/page/palette.hpp"
#include "report/time_unit.hpp"

namespace netspread {
namespace {

constexpr std::size_t wanted_case_intervals = 80;
constexpr double fewest_cases_in_a_band = 10;

Chart::Trace infections_in(const Output& output, std::string_view table) {
  const SeriesColumns columns(output.table(table), output.summary["groups"].size() + 1);
  return columns.trace(0, columns.names().size() - 1, columns.has_bands());
}

/// How many points to add up, where the engine's own grid is so fine that each holds mere noise.
std::size_t points_to_pool(const Chart::Trace& cases, const Output& output) {
  if (output.summary["time"] == "discrete" || output.options.contains("every")) return 1;
  const std::size_t points = cases.y.size();
  if (points <= wanted_case_intervals) return 1;
  if (*std::max_element(cases.y.begin() + 1, cases.y.end()) >= fewest_cases_in_a_band) return 1;
  const double round = round_up_to_1_2_5(cases.x.back() / wanted_case_intervals) / cases.x[1];
  return std::abs(round - std::round(round)) < 1e-6 ? std::llround(round)
                                                    : std::bit_ceil(points / wanted_case_intervals);
}

/// Means add up, but quantiles don't. A last interval that is cut short would look like a fall, and
/// is left out.
Chart::Trace in_whole_intervals(const Chart::Trace& fine, std::size_t pooled) {
  Chart::Trace trace{.name = fine.name, .colour = fine.colour};
  double sum = 0;
  for (std::size_t point = 0; point < fine.y.size(); ++point) {
    sum += fine.y[point];
    const bool cut_short = point > 1 && fine.x[point] - fine.x[point - 1] < 0.999 * fine.x[1];
    if (point % pooled != 0 || cut_short) continue;
    trace.x.push_back(fine.x[point]);
    trace.y.push_back(std::exchange(sum, 0));
    if (pooled > 1 || fine.low.empty()) continue;
    trace.low.push_back(fine.low[point]);
    trace.high.push_back(fine.high[point]);
  }
  return trace;
}

/// What is left of the mean over all runs without the major outbreaks.
Chart::Trace minor_cases(const Output& output, const Chart::Trace& major, double share) {
  const Chart::Trace all = infections_in(output, "incidence");
  const bool ended =
      output.summary["persistence"]["kind"] == "ended" && !output.summary.contains("stopped");
  Chart::Trace minor{
      .name = fmt::format("{} ({})", ended ? "died out" : "others", percent(1 - share)),
      .x = all.x,
      .colour = hue::blue};
  for (std::size_t point = 0; point < all.y.size(); ++point)
    minor.y.push_back(std::max(0.0, (all.y[point] - share * major.y.at(point)) / (1 - share)));
  return minor;
}

}  // namespace

Chart new_cases_chart(const Output& output, bool apart) {
  const Json& summary = output.summary;
  Chart::Trace cases = infections_in(output, apart ? "incidence_major" : "incidence");
  cases.colour = hue::red;
  const double share = summary["major_outbreak"]["probability"];
  if (apart) cases.name = fmt::format("major outbreaks ({})", percent(share));
  const std::size_t pooled = points_to_pool(cases, output);
  const double interval = cases.x.size() > 1 ? cases.x[pooled] : 1;
  const TimeUnit unit = TimeUnit::of(summary);
  Chart chart{"incidence",
              "New cases",
              runs_caption(summary, false),
              Chart::Axis{.label = unit.axis_label(), .low = 0},
              Chart::Axis{.label = "new cases per " + unit.span(interval), .low = 0},
              {in_whole_intervals(cases, pooled)}};
  if (apart) {
    chart.traces.push_back(in_whole_intervals(minor_cases(output, cases, share), pooled));
    chart.caption = fmt::format("Means of the runs that reached {} or more, and of the others.",
                                counted(summary["major_outbreak"]["threshold"], "node"));
  }
  if (!chart.traces[0].low.empty()) {
    chart.caption +=
        fmt::format(" The band holds the middle 90% of {}.", apart ? "major outbreaks" : "runs");
  } else if (!cases.low.empty()) {
    chart.caption += fmt::format(" For a band, give --every {}.", interval);
  }
  chart.caption += " The starts count at time 0.";
  return chart;
}

}  // namespace netspread
