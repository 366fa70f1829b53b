#include "report/charts/curves.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/charts/common.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/risk.hpp"
#include "report/time_unit.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_group_curves = hue::count;
constexpr std::size_t most_group_charts = 4;
// Many bands and dashes on top of each other say nothing.
constexpr std::size_t most_banded_curves = 4;
constexpr std::size_t banded_among_many = 3;

}  // namespace

CurveCharts::CurveCharts(const Output& output, const Model& model, bool major_only,
                         const Table* mean_field)
    : summary_(output.summary),
      model_(model),
      major_only_(major_only),
      series_(output.table(major_only ? "series_major" : "series"), summary_["groups"].size() + 1) {
  if (mean_field != nullptr) mean_field_.emplace(*mean_field, summary_["groups"].size() + 1);
}

std::vector<Chart> CurveCharts::of_disease() const {
  std::vector<Chart> charts = {of_states(false), of_states(true)};
  if (!model_.totals.empty() && series_.names().size() > model_.states.size())
    charts.push_back(of_totals());
  std::size_t made = 0;
  for (const State state : states_below(model_.states.size())) {
    if (summary_["groups"].empty() || made >= most_group_charts) break;
    if (model_.infected(state)) charts.push_back(of_groups(state, made++ == 0));
  }
  return charts;
}

Chart CurveCharts::in_brief() const {
  return model_.totals.empty() ? of_states(true) : of_totals();
}

std::optional<Chart> CurveCharts::of_statuses() const {
  std::vector<Curve> curves;
  const std::size_t first = model_.states.size() + model_.totals.size();
  for (std::size_t place = first; place < series_.names().size(); ++place)
    curves.push_back({series_.names()[place], 0, place, status_colour(place - first)});
  if (curves.empty()) return std::nullopt;
  stress_highest(curves);
  return chart("statuses", "Nodes with each status", curves);
}

Chart CurveCharts::of_states(bool infected_only) const {
  const std::vector<int> colours = state_colours(model_);
  std::vector<Curve> curves;
  for (const State state : states_below(colours.size())) {
    if (infected_only && !model_.infected(state)) continue;
    curves.push_back({model_.states[state], 0, state, colours[state]});
  }
  stress_highest(curves);
  return infected_only ? chart("infected", "The infected over time", curves)
                       : chart("curves", "Nodes in each state over time", curves);
}

Chart CurveCharts::of_totals() const {
  std::vector<Curve> curves;
  for (const Total& total : model_.totals) {
    const std::size_t place = curves.size();
    curves.push_back(
        {total.name, 0, model_.states.size() + place, hue::red + static_cast<int>(place)});
  }
  stress_highest(curves);
  return chart("totals", "Totals over time", curves);
}

Chart CurveCharts::of_groups(State state, bool first) const {
  std::vector<Curve> curves;
  for (const auto& group : summary_["groups"].items()) {
    curves.push_back({clipped(group.key(), 40), curves.size() + 1, state, 0,
                      100 / group.value()["nodes"].get<double>()});
  }
  const std::size_t all = curves.size();
  std::ranges::sort(curves, {}, [](auto& curve) { return std::pair(curve.factor, curve.part); });
  curves.resize(std::min(all, most_group_curves));
  std::ranges::sort(curves, {}, &Curve::part);
  for (int place = 0; place < std::ssize(curves); ++place) {
    curves[place].colour = place;
    curves[place].in_full = curves.size() <= most_banded_curves;
  }
  const std::string& name = model_.states[state];
  Chart result = chart(first ? "groups" : "groups-" + name, "State " + name + " by group", curves);
  result.y.label = "share of the group (%)";
  if (curves.size() < all) {
    result.caption +=
        fmt::format(" These are the {} largest of {}.", curves.size(), counted(all, "group"));
  }
  return result;
}

void CurveCharts::stress_highest(std::vector<Curve>& curves) const {
  if (curves.size() <= most_banded_curves) return;
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(curves.size());
  for (const Curve& curve : curves) {
    const double peak = std::ranges::max(series_.trace(curve.part, curve.quantity, false).y);
    ranked.emplace_back(-peak, ranked.size());
  }
  std::ranges::sort(ranked);
  for (std::size_t rank = banded_among_many; rank < ranked.size(); ++rank)
    curves[ranked[rank].second].in_full = false;
}

Chart::Trace CurveCharts::predicted(const Curve& curve) const {
  const std::size_t states = model_.states.size();
  const StateSet summed = curve.quantity < states ? only(static_cast<State>(curve.quantity))
                                                  : model_.totals[curve.quantity - states].states;
  Chart::Trace sum{.style = Chart::Style::dashed, .colour = curve.colour};
  for (const State state : states_below(states)) {
    if (!contains(summed, state)) continue;
    Chart::Trace each = mean_field_.value().trace(curve.part, state, false, curve.factor);
    sum.x = std::move(each.x);
    sum.y.resize(each.y.size());
    std::ranges::transform(sum.y, each.y, sum.y.begin(), std::plus());
  }
  return sum;
}

Chart CurveCharts::chart(std::string name, std::string title,
                         const std::vector<Curve>& curves) const {
  Chart result{std::move(name), std::move(title), caption(curves),
               Chart::Axis{.label = TimeUnit::of(summary_).axis_label(), .low = 0},
               Chart::Axis{.label = "nodes", .low = 0}};
  if (major_only_) result.title += ", in major outbreaks";
  const bool bands = series_.has_bands();
  for (const Curve& curve : curves) {
    Chart::Trace& trace = result.traces.emplace_back(
        series_.trace(curve.part, curve.quantity, bands && curve.in_full, curve.factor));
    trace.name = curve.name;
    trace.colour = curve.colour;
  }
  if (!mean_field_ || std::ranges::none_of(curves, &Curve::in_full)) return result;
  for (const Curve& curve : curves) {
    if (curve.in_full) result.traces.push_back(predicted(curve));
  }
  result.traces.push_back(
      {.name = "mean field", .style = Chart::Style::dashed, .colour = hue::black});
  return result;
}

std::string CurveCharts::caption(const std::vector<Curve>& curves) const {
  if (summary_.value("method", "") == "simulation")
    return fmt::format("The mean of {}.", counted(summary_["check"]["runs"], "run"));
  if (!summary_.contains("runs")) {
    return fmt::format("Expected numbers by the {} method, a mean-field approximation.",
                       summary_["method"].get<std::string>());
  }
  std::string text = runs_caption(summary_, major_only_);
  std::vector<std::string> full;
  for (const Curve& curve : curves) {
    if (curve.in_full) full.push_back(curve.name);
  }
  if (full.empty()) return text;
  if (series_.has_bands()) {
    text += full.size() == curves.size()
                ? " Bands hold the middle 90% of runs."
                : fmt::format(" Bands, for the highest curves ({}), hold the middle 90% of runs.",
                              join(full));
  }
  if (mean_field_)
    text += " Dashes are the individual-based mean field, which tends to overstate spread.";
  return text;
}

Illustrator prediction_pictures(Model model) {
  return [model = std::move(model)](const Output& output, Pictures& pictures, Control&) {
    for (Chart& chart : CurveCharts(output, model).of_disease())
      pictures.charts.push_back(std::move(chart));
    // The one can't tell nodes apart, and in the other noise would rank them.
    if (output.summary["method"] == "well-mixed" || output.summary["method"] == "simulation")
      return;
    if (auto chart = risk_chart(model, {}, output)) pictures.charts.push_back(std::move(*chart));
  };
}

}  // namespace netspread
