#include "study/cost_plot.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "study/sweep_plot.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_cost_lines = 24;
constexpr std::uint32_t most_dots_in_a_line = 40;

}  // namespace

CostPlot::CostPlot(const Study& study, const SweepTable& table, std::string y, std::string x)
    : study_(study), table_(table), y_(std::move(y)), x_(std::move(x)) {
  // A policy's parameters are no options, and are what there is to choose.
  const auto merit = [&](std::size_t axis) {
    return std::pair(!study.axes[axis].is_option, study.axes[axis].size());
  };
  for (std::size_t axis = 0; axis < study.axes.size(); ++axis) {
    if (study.axes[axis].size() == 1) continue;
    if (study.axes[axis].name == "seed" || study.axes[axis].name == "run_seed") {
      averaged_ = true;
      continue;
    }
    others_.push_back(axis);
    if (is_numeric_axis(study.axes[axis]) && (!along_ || merit(axis) > merit(*along_)))
      along_ = axis;
  }
  if (!along_) return;
  std::erase(others_, *along_);
  stride_ = (study.axes[*along_].size() + most_dots_in_a_line - 1) / most_dots_in_a_line;
}

std::string_view CostPlot::cell(const std::vector<std::string_view>& cells,
                                const std::string& name) const {
  const auto column = table_.find(name);
  return column ? cells[*column] : "";
}

void CostPlot::note_words(const std::vector<std::string_view>& cells, const std::string& unit) {
  unit_ = unit_.empty() || unit_ == unit ? unit : "person-time";
  for (const std::string& status : split(cell(cells, "time_lost_statuses"), ';')) {
    if (std::ranges::count(statuses_, status) == 0) statuses_.push_back(status);
  }
}

void CostPlot::add(Point point, const std::vector<std::string_view>& cells, const TimeUnit& unit) {
  const Place place = study_.place_of(point);
  if (along_ && place[*along_] % stride_ != 0) return;
  const auto y = to_number(cell(cells, y_));
  auto x = to_number(cell(cells, x_));
  if (!x && x_.starts_with("time_in_")) x = 0;  // The point has no such status.
  if (!x || !y) return;
  Place line;
  for (const std::size_t axis : others_) line.push_back(place[axis]);
  if (lines_.size() == most_cost_lines && !lines_.contains(line)) {
    has_more_lines_ = true;
    return;
  }
  note_words(cells, unit.person_time());
  const double along =
      along_ ? to_number(study_.axes[*along_].label(place[*along_])).value_or(0) : 0;
  Dot& dot = lines_[line][along];
  const double off = *y - dot.y;
  dot.y += off / ++dot.count;
  dot.scatter += off * (*y - dot.y);
  dot.x += (*x - dot.x) / dot.count;
  if (y_.ends_with("_mean"))
    dot.se = to_number(cell(cells, y_.substr(0, y_.size() - 4) + "se")).value_or(0);
}

std::string CostPlot::name_of(const Place& place) const {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < others_.size(); ++i) {
    const Axis& axis = study_.axes[others_[i]];
    const std::string label = axis.label(place[i]);
    parts.push_back(to_number(label) ? axis.name + ' ' + label : label);
  }
  return join(parts);
}

Chart::Trace CostPlot::dots_of(const Line& line) const {
  Chart::Trace trace{.style = Chart::Style::points};
  const Dot& first = line.begin()->second;
  // As where there is no policy, and so nothing for the axis to change.
  const bool one_spot = std::ranges::all_of(line, [&](const auto& entry) {
    return entry.second.x == first.x && entry.second.y == first.y;
  });
  for (const auto& [along, dot] : line) {
    const double se = dot.count > 1 ? std::sqrt(dot.scatter / (dot.count - 1) / dot.count) : dot.se;
    trace.x.push_back(dot.x);
    trace.y.push_back(dot.y);
    trace.low.push_back(dot.y - 2 * se);
    trace.high.push_back(dot.y + 2 * se);
    trace.labels.push_back(one_spot ? "" : readable(along));
    if (one_spot) break;
  }
  return trace;
}

Chart CostPlot::blank_chart() const {
  Chart chart{y_ + "_against_" + x_, y_ + " against " + x_,
              averaged_ ? "Means over the seeds." : "From sweep.csv.", Chart::Axis{x_},
              Chart::Axis{y_}};
  if (y_ == cases_column && x_ == cost_column) {
    chart = {
        "cost", "Cases against person-time lost",
        fmt::format("Means over all runs; lower and further left is better. Time is lost in: {}.",
                    join(statuses_)),
        Chart::Axis{.label = unit_ + " lost", .low = 0},
        Chart::Axis{.label = "nodes ever infected", .low = 0}};
  }
  if (along_) chart.caption += fmt::format(" Numbers are values of {}.", study_.axes[*along_].name);
  if (averaged_ || y_.ends_with("_mean"))
    chart.caption += " Whiskers reach two standard errors up and down.";
  if (stride_ > 1 || has_more_lines_)
    chart.caption += " Only some points are shown; the table has them all.";
  return chart;
}

Chart CostPlot::chart() const {
  Chart chart = blank_chart();
  const bool legend = lines_.size() <= curves_per_chart;  // Beyond that, colours repeat.
  int colour = 0;
  for (const auto& [place, line] : lines_) {
    Chart::Trace dots = dots_of(line);
    dots.colour = colour++;
    if (legend) dots.name = name_of(place);
    if (!legend || !along_) {
      std::string& last = dots.labels.back();
      last = last.empty() ? name_of(place) : fmt::format("{}, {}", name_of(place), last);
    }
    if (dots.x.size() > 1)
      chart.traces.push_back({.x = dots.x, .y = dots.y, .colour = dots.colour});
    chart.traces.push_back(std::move(dots));
  }
  return chart;
}

}  // namespace netspread
