#include "study/series_plot.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "study/sweep_plot.hpp"

namespace netspread {
namespace {

/// Points may have different grids, so their entries become rates. Time 0 has the starts, and no
/// length.
Chart::Trace per_unit_of_time(const Chart::Trace& entries) {
  Chart::Trace rates;
  for (std::size_t point = 1; point < entries.x.size(); ++point) {
    rates.x.push_back(entries.x[point]);
    rates.y.push_back(entries.y[point] / (entries.x[point] - entries.x[point - 1]));
  }
  return rates;
}

}  // namespace

SeriesPlot::SeriesPlot(const Study& study, Kind kind)
    : study_(study), kind_(kind), shared_axes_(study.axes.size()) {
  while (shared_axes_ > 0 && per_chart_ * study.axes[shared_axes_ - 1].size() <= curves_per_chart) {
    per_chart_ *= study.axes[--shared_axes_].size();
  }
  together_ = per_chart_;
  if (per_chart_ == 1) {
    per_chart_ = curves_per_chart;
    shared_axes_ = 0;
  }
  stride_ = static_cast<Point>((study.point_count() - 1) / (per_chart_ * charts_per_plot) + 1);
}

std::string SeriesPlot::point_name(Point point, std::size_t first_axis,
                                   std::size_t end_axis) const {
  const std::vector<std::string> labels = study_.labels_of(point);
  std::vector<std::string> parts;
  for (std::size_t i = first_axis; i < end_axis; ++i) {
    parts.push_back(to_number(labels[i]) ? study_.axes[i].name + ' ' + labels[i] : labels[i]);
  }
  return join(parts);
}

Chart& SeriesPlot::chart_for(Point point, const std::string& state, const TimeUnit& unit) {
  if (std::ranges::count(states_, state) == 0) states_.push_back(state);
  const Point number = place_of(point) / per_chart_;
  Chart& chart = charts_[{std::ranges::find(states_, state) - states_.begin(), number}];
  const bool counts = kind_ == Kind::counts;
  if (!chart.name.empty()) {
    if (chart.x.label == unit.axis_label()) return chart;
    chart.x.label = "time";  // The points differ in their units.
    if (!counts) chart.y.label = "new cases per unit of time";
    return chart;
  }
  chart.name = counts ? "series_" + state : "incidence";
  if (number > 0) chart.name += fmt::format("_{}", number + 1);
  chart.title = counts ? state + " over time" : "New cases";
  if (shared_axes_ > 0) chart.title += ": " + point_name(point, 0, shared_axes_);
  chart.x.label = unit.axis_label();
  if (!counts) chart.x.low = 0;
  chart.y.label = counts ? "nodes in " + state : "new cases per " + unit.span(1);
  chart.caption =
      fmt::format("Means for the whole network, from {}.csv.", counts ? "series" : "incidence");
  if (stride_ > 1) chart.caption += " Evenly spaced points are shown; the table has them all.";
  return chart;
}

void SeriesPlot::add(Point point, const Sheet& series, const TimeUnit& unit) {
  if (point / together_ % stride_ != 0) return;
  const std::vector<std::string> opening = {"time", "group", "state", "mean"};
  if (std::ranges::mismatch(opening, series.columns).in1 != opening.end()) return;
  std::vector<std::pair<std::string, Chart::Trace>> traces;  // in the order of the states
  for (std::size_t at = 0; at < series.cells.size(); at += series.columns.size()) {
    if (series.cells[at + 1] != "all") continue;
    const std::string state(series.cells[at + 2]);
    auto found = std::ranges::find(traces, state, [](const auto& entry) { return entry.first; });
    if (found == traces.end()) found = traces.insert(found, {state, {}});
    found->second.x.push_back(to_number(series.cells[at]).value_or(NAN));
    found->second.y.push_back(to_number(series.cells[at + 3]).value_or(NAN));
  }
  if (kind_ == Kind::new_cases && !traces.empty())
    traces = {{"infected", per_unit_of_time(traces.back().second)}};
  for (auto& [state, trace] : traces) {
    trace.name = point_name(point, shared_axes_, study_.axes.size());
    trace.colour = static_cast<int>(place_of(point) % per_chart_);
    chart_for(point, state, unit).traces.push_back(std::move(trace));
  }
}

std::vector<Chart> SeriesPlot::charts() const {
  std::vector<Chart> all;
  all.reserve(charts_.size());
  for (const auto& entry : charts_) all.push_back(entry.second);
  return all;
}

}  // namespace netspread
