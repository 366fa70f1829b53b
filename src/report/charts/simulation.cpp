// The pictures of `simulate`.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/charts/common.hpp"
#include "report/charts/curves.hpp"
#include "report/charts/measures.hpp"
#include "report/charts/new_cases.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/page/pictures.hpp"
#include "report/risk.hpp"
#include "simulate/plan.hpp"

namespace netspread {
namespace {

Chart sizes_chart(const Output& output, const Plan& plan) {
  const bool deaths = plan.process.model.dynamics == Dynamics::bitstring;
  const Numbers sizes = output.table("runs").numbers(deaths ? "D" : "ever_infected");
  Chart chart{"sizes",
              deaths ? "How many die" : "How large outbreaks get",
              fmt::format("The distribution over {}.", counted(plan.runs, "run")),
              Chart::Axis{deaths ? "nodes dead at the end" : "nodes ever infected"},
              Chart::Axis{"share of runs (%)"},
              {histogram_trace("", sizes, bin_edges(sizes))}};
  const Json& major = output.summary["major_outbreak"];
  if (!deaths && major["probability"] > 0 && major["probability"] < 1) {
    chart.rules.push_back({"major from " + readable(major["threshold"]),
                           major["threshold"].get<double>() - 0.5, true});
  }
  return chart;
}

Chart reach_chart(const Json& groups) {
  constexpr std::size_t most_shown = 20;
  std::vector<std::string> names;
  Numbers means, lows, highs;
  for (const auto& group : groups.items()) {
    if (names.size() == most_shown) break;
    const Json& ever = group.value()["ever_infected"];
    const double factor = 100 / group.value()["nodes"].get<double>();
    names.push_back(clipped(group.key(), 40));
    means.push_back(ever["mean"].get<double>() * factor);
    lows.push_back(ever["q05"].get<double>() * factor);
    highs.push_back(ever["q95"].get<double>() * factor);
  }
  Chart chart = bar_chart("reach", std::move(names), std::move(means));
  chart.title = "How much of each group it reaches";
  chart.caption = "Bars are means, and whiskers hold the middle 90% of runs.";
  if (groups.size() > most_shown) {
    chart.caption +=
        fmt::format(" These are the first {} of {}.", most_shown, counted(groups.size(), "group"));
  }
  chart.x.label = "ever infected (% of the group)";
  chart.y.label = "group";
  chart.traces[0].low = std::move(lows);
  chart.traces[0].high = std::move(highs);
  chart.traces[0].colour = hue::sky;
  return chart;
}

Chart layers_chart(const Json& summary) {
  std::vector<std::string> names;
  Numbers means, lows, highs;
  for (const auto& layer : summary["layers"].items()) {
    const Json& infections = layer.value()["infections"];
    names.push_back(clipped(layer.key(), 40));
    means.push_back(infections["mean"]);
    lows.push_back(infections["q05"]);
    highs.push_back(infections["q95"]);
  }
  Chart chart = bar_chart("layers", std::move(names), std::move(means));
  chart.title = "Where infections happen";
  chart.caption = runs_caption(summary, false);
  chart.x.label = "infections";
  chart.y.label = "layer";
  chart.traces[0].colour = hue::orange;
  if (summary["runs"] == 1) return chart;
  chart.caption += " Whiskers hold the middle 90% of runs.";
  chart.traces[0].low = std::move(lows);
  chart.traces[0].high = std::move(highs);
  return chart;
}

/// Whether some runs took off and some did not. Under imports there is no one outbreak to do so.
bool has_two_kinds_of_run(const Output& output) {
  const Json& persistence = output.summary["persistence"];
  return std::ranges::count(output.tables, "series_major", &Table::name) > 0 &&
         !persistence.is_null() && persistence["kind"] != "fed from outside";
}

std::vector<Chart> charts_over_time(const Plan& plan, const Output& output,
                                    const Table* mean_field) {
  const Model& model = plan.process.model;
  const bool apart = has_two_kinds_of_run(output);
  const CurveCharts outbreaks(output, model, apart);
  std::vector<Chart> charts;
  // Revivals would count as cases.
  if (!plan.quasi_stationary) charts.push_back(new_cases_chart(output, apart));
  if (auto statuses = outbreaks.of_statuses()) charts.push_back(std::move(*statuses));
  if (apart) charts.emplace_back(outbreaks.in_brief()).name = "major";
  for (Chart& chart : CurveCharts(output, model, false, mean_field).of_disease())
    charts.push_back(std::move(chart));
  for (Chart& chart : charts) {
    if (chart.name != "curves" && !chart.name.starts_with("groups"))
      mark_measures(plan, output, chart);
  }
  return charts;
}

}  // namespace

void add_simulation_charts(const Plan& plan, const Output& output, const Table* mean_field,
                           Pictures& pictures) {
  for (Chart& chart : charts_over_time(plan, output, mean_field))
    pictures.charts.push_back(std::move(chart));
  if (output.summary.contains("layers")) pictures.charts.push_back(layers_chart(output.summary));
  if (!plan.groups.names.empty()) pictures.charts.push_back(reach_chart(output.summary["groups"]));
  if (plan.runs > 1) {
    pictures.charts.push_back(sizes_chart(output, plan));
    auto risks = risk_chart(plan.process.model, plan.starts.fixed, output);
    if (risks) pictures.charts.push_back(std::move(*risks));
  }
}

}  // namespace netspread
