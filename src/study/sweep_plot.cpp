#include "study/sweep_plot.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"

namespace netspread {
namespace {

/// Axes that could be drawn along, the best first.
std::vector<std::size_t> axes_by_merit(const Study& study) {
  std::vector<std::size_t> axes(study.axes.size());
  std::iota(axes.begin(), axes.end(), 0);
  std::ranges::sort(axes, std::greater(), [&](std::size_t index) {
    const Axis& axis = study.axes[index];
    return std::tuple(axis.size() > 1, axis.name != "seed", is_numeric_axis(axis), axis.size(),
                      index);
  });
  return axes;
}

/// The places of labels, from the lowest number up. Names keep their order.
std::vector<std::size_t> rising_order(const std::vector<std::string>& labels, bool numeric = true) {
  std::vector<std::size_t> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  if (!numeric) return order;
  std::ranges::stable_sort(order, {}, [&](std::size_t place) { return *to_number(labels[place]); });
  return order;
}

}  // namespace

bool is_numeric_axis(const Axis& axis) {
  const auto number = [](const Axis::Case& each) { return to_number(each.label).has_value(); };
  return std::ranges::all_of(axis.cases, number);
}

SweepPlot::SweepPlot(const Study& study, const SweepTable& table, std::vector<std::string> columns)
    : study_(study), names_(std::move(columns)), rows_(names_.size()) {
  for (const std::string& name : names_) {
    columns_.push_back(*table.find(name));
    errors_.push_back(name.ends_with("_mean") ? table.find(name.substr(0, name.size() - 4) + "se")
                                              : std::nullopt);
  }
  const std::vector<std::size_t> axes = axes_by_merit(study);
  numeric_ = is_numeric_axis(study.axes[axes[0]]);
  x_ = shown(axes[0], numeric_ ? 400 : 24);
  for (const std::size_t index : std::span(axes).subspan(1)) {
    const Axis& axis = study.axes[index];
    if (axis.size() == 1) continue;
    if (axis.name == "seed") {
      averaged_ = true;
    } else if (!y_ && rows_ == 1 && is_numeric_axis(axis) && axis.size() > curves_per_chart) {
      x_ = shown(axes[0], 60);
      y_ = shown(index, 60);
      rows_ = y_->size;
    } else {
      others_.push_back(index);
      all_slices_ *= axis.size();
    }
  }
  std::ranges::sort(others_);
  if (!y_) slices_per_chart_ = std::max<std::size_t>(1, curves_per_chart / rows_);
  if (all_slices_ > slices_per_chart_) {  // Charts then hold whole turns of the last axis.
    const std::size_t last = study.axes[others_.back()].size();
    if (last <= slices_per_chart_) slices_per_chart_ -= slices_per_chart_ % last;
  }
  slices_ = std::min(all_slices_, slices_per_chart_ * charts_per_plot);
  means_.resize(slices_ * rows_ * x_.size);
}

SweepPlot::Shown SweepPlot::shown(std::size_t axis, std::uint32_t most) const {
  const std::uint32_t size = study_.axes[axis].size();
  const std::uint32_t stride = (size + most - 1) / most;
  return {axis, stride, (size + stride - 1) / stride};
}

void SweepPlot::add(Point point, const std::vector<std::string_view>& cells) {
  const auto place = study_.place_of(point);
  std::size_t slice = 0;
  for (const std::size_t axis : others_) slice = slice * study_.axes[axis].size() + place[axis];
  if (slice >= slices_ || place[x_.axis] % x_.stride != 0) return;
  if (y_ && place[y_->axis] % y_->stride != 0) return;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const auto value = to_number(cells[columns_[i]]);
    if (!value) continue;
    const std::size_t row = y_ ? place[y_->axis] / y_->stride : i;
    Mean& mean = means_[(slice * rows_ + row) * x_.size + place[x_.axis] / x_.stride];
    const double off = *value - mean.mean;
    mean.mean += off / ++mean.count;
    mean.scatter += off * (*value - mean.mean);
    if (errors_[i]) mean.se = to_number(cells[*errors_[i]]).value_or(0);
  }
}

const SweepPlot::Mean& SweepPlot::at(std::size_t slice, std::size_t row, std::size_t x) const {
  return means_[(slice * rows_ + row) * x_.size + x];
}

std::vector<std::string> SweepPlot::labels_of(const Shown& side) const {
  std::vector<std::string> labels(side.size);
  for (std::uint32_t i = 0; i < side.size; ++i) {
    labels[i] = study_.axes[side.axis].label(i * side.stride);
  }
  return labels;
}

std::string SweepPlot::slice_name(std::size_t slice) const {
  std::vector<std::string> parts(others_.size());
  for (std::size_t i = others_.size(); i-- > 0;) {
    const Axis& axis = study_.axes[others_[i]];
    const std::string label = axis.label(static_cast<std::uint32_t>(slice % axis.size()));
    parts[i] = to_number(label) ? axis.name + ' ' + label : label;
    slice /= axis.size();
  }
  return join(parts);
}

Chart SweepPlot::blank_chart(std::size_t number) const {
  Chart chart;
  chart.name = number == 0 ? names_[0] : fmt::format("{}_{}", names_[0], number + 1);
  chart.x.label = study_.axes[x_.axis].name;
  chart.y.label = names_.size() == 1 ? names_[0] : "value";
  chart.title = fmt::format("{} by {}", names_.size() == 1 ? names_[0] : "Results", chart.x.label);
  chart.caption = averaged_ ? "Means over the seeds." : "From sweep.csv.";
  if (x_.stride > 1 || (y_ && y_->stride > 1)) {
    chart.caption += " Evenly spaced points are shown; the table has them all.";
  }
  if (slices_ < all_slices_) {
    chart.caption +=
        fmt::format(" The charts show the first {} of {} combinations of the other axes.", slices_,
                    readable(static_cast<double>(all_slices_)));
  }
  return chart;
}

Chart SweepPlot::heat_map(std::size_t slice) const {
  Chart chart = blank_chart(slice);
  chart.cell_label = names_[0];
  chart.y.label = study_.axes[y_->axis].name;
  chart.title += " and " + chart.y.label + (others_.empty() ? "" : ": " + slice_name(slice));
  const std::vector<std::string> across = labels_of(x_), up = labels_of(*y_);
  const std::vector<std::size_t> columns = rising_order(across), rows = rising_order(up);
  for (const std::size_t x : columns) chart.x.names.push_back(across[x]);
  for (const std::size_t row : rows) chart.y.names.push_back(up[row]);
  for (auto* names : {&chart.x.names, &chart.y.names}) {
    for (std::string& name : *names) {
      if (name.size() > 7) name = fmt::format("{:.4g}", *to_number(name));
    }
  }
  for (const std::size_t row : rows) {
    for (const std::size_t x : columns) {
      chart.cells.push_back(at(slice, row, x).count > 0 ? at(slice, row, x).mean : NAN);
    }
  }
  return chart;
}

Chart::Trace SweepPlot::curve(std::size_t slice, std::size_t column) const {
  Chart::Trace trace;
  trace.name = slice_name(slice);
  if (names_.size() > 1) trace.name += (trace.name.empty() ? "" : ", ") + names_[column];
  trace.style = x_.size <= 30 ? Chart::Style::marked : Chart::Style::line;
  const std::vector<std::string> labels = labels_of(x_);
  for (const std::size_t x : rising_order(labels, numeric_)) {
    const Mean& mean = at(slice, column, x);
    trace.x.push_back(numeric_ ? *to_number(labels[x]) : static_cast<double>(x));
    trace.y.push_back(mean.count > 0 ? mean.mean : NAN);
    if (!errors_[column] && !averaged_) continue;
    const double se =
        mean.count > 1 ? std::sqrt(mean.scatter / (mean.count - 1) / mean.count) : mean.se;
    trace.low.push_back(trace.y.back() - 2 * se);
    trace.high.push_back(trace.y.back() + 2 * se);
  }
  return trace;
}

Chart SweepPlot::curves(std::size_t number, std::size_t first_slice, std::size_t end_slice) const {
  Chart chart = blank_chart(number);
  for (std::size_t slice = first_slice; slice < end_slice; ++slice) {
    for (std::size_t column = 0; column < rows_; ++column) {
      chart.traces.push_back(curve(slice, column));
    }
  }
  if (!chart.traces[0].low.empty()) {
    chart.caption += numeric_ ? " Bands" : " Whiskers";
    chart.caption += " reach two standard errors to either side.";
  }
  const auto& range = study_.axes[x_.axis].range;
  chart.x.log = range && range->log;
  if (numeric_) return chart;

  // Names need room, so they get level bars.
  std::swap(chart.x, chart.y);
  chart.y.names = labels_of(x_);
  for (Chart::Trace& trace : chart.traces) {
    trace.style = Chart::Style::bars;
    std::swap(trace.x, trace.y);
  }
  return chart;
}

std::vector<Chart> SweepPlot::charts() const {
  std::vector<Chart> all;
  for (std::size_t slice = 0; slice < slices_; slice += slices_per_chart_) {
    all.push_back(y_ ? heat_map(slice)
                     : curves(all.size(), slice, std::min(slice + slices_per_chart_, slices_)));
  }
  return all;
}

}  // namespace netspread
