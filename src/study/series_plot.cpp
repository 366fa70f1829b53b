#include "study/series_plot.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "study/sweep_plot.hpp"

namespace netspread {

SeriesPlot::SeriesPlot(const Study& study) : study_(study), shared_axes_(study.axes.size()) {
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

Chart& SeriesPlot::chart_for(Point point, const std::string& state) {
  if (std::ranges::count(states_, state) == 0) states_.push_back(state);
  const Point number = place_of(point) / per_chart_;
  Chart& chart = charts_[{std::ranges::find(states_, state) - states_.begin(), number}];
  if (!chart.name.empty()) return chart;
  chart.name = "series_" + state + (number == 0 ? "" : fmt::format("_{}", number + 1));
  chart.title = state + " over time";
  if (shared_axes_ > 0) chart.title += ": " + point_name(point, 0, shared_axes_);
  chart.x.label = "time";
  chart.y.label = "nodes in " + state;
  chart.caption = "Means for the whole network, from series.csv.";
  if (stride_ > 1) chart.caption += " Evenly spaced points are shown; the table has them all.";
  return chart;
}

void SeriesPlot::add(Point point, const Sheet& series) {
  if (point / together_ % stride_ != 0) return;
  const std::vector<std::string> opening = {"time", "group", "state", "mean"};
  if (std::ranges::mismatch(opening, series.columns).in1 != opening.end()) return;
  std::map<std::string, Chart::Trace> traces;
  for (std::size_t at = 0; at < series.cells.size(); at += series.columns.size()) {
    if (series.cells[at + 1] != "all") continue;
    const std::string state(series.cells[at + 2]);
    if (!traces.contains(state)) chart_for(point, state);  // Charts follow the order of states.
    traces[state].x.push_back(to_number(series.cells[at]).value_or(NAN));
    traces[state].y.push_back(to_number(series.cells[at + 3]).value_or(NAN));
  }
  for (auto& [state, trace] : traces) {
    trace.name = point_name(point, shared_axes_, study_.axes.size());
    trace.colour = static_cast<int>(place_of(point) % per_chart_);
    chart_for(point, state).traces.push_back(std::move(trace));
  }
}

std::vector<Chart> SeriesPlot::charts() const {
  std::vector<Chart> all;
  all.reserve(charts_.size());
  for (const auto& entry : charts_) all.push_back(entry.second);
  return all;
}

}  // namespace netspread
