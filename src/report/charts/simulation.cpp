// The pictures of `simulate`.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "numerics/eigensolver.hpp"
#include "report/charts/charts.hpp"
#include "report/charts/common.hpp"
#include "report/charts/replay.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/risk.hpp"
#include "theory/mean_field/curves.hpp"

namespace netspread {
namespace {

/// In visits to a node or an arc: up to a fifth of a second.
constexpr double most_mean_field_work = 4e7;

bool has_equations(const Plan& plan) {
  return plan.process.model.has_reactions() && !plan.delay && !plan.varies() &&
         plan.policies.empty() && plan.process.model.totals.empty() && !plan.quasi_stationary;
}

/// Worked out beforehand, and never from a clock, so that the same command gives the same page.
double mean_field_work(const Plan& plan, double horizon) {
  const Process& process = plan.process;
  const Network& network = plan.network();
  double evaluations = horizon;
  if (process.time == Time::continuous) {
    double rate = fastest_spontaneous(process);
    for (const InducedTransition& transition : process.induced) {
      std::vector<double> into(network.node_count());
      network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
        into[target] += transition.along(source, target, arc);
      });
      rate += std::ranges::max(into);
    }
    evaluations = 300 + 2 * horizon * rate;  // The fastest node limits the solver's step.
  }
  double stages = static_cast<double>(process.state_count());
  for (const Sojourn& sojourn : process.sojourns) {
    stages += process.time == Time::discrete ? 5 * sojourn.period.mean() : 100;
  }
  const double arcs = static_cast<double>(network.out.arc_count() * process.induced.size());
  return evaluations * (arcs + stages * network.node_count());
}

/// Nothing where it doesn't apply, or would cost too much.
std::optional<Table> mean_field_series(const Plan& plan, const Output& output, Control& control) {
  Numbers times = output.table("series").numbers("time");
  times.erase(std::unique(times.begin(), times.end()), times.end());
  if (!has_equations(plan) || times.size() < 2) return std::nullopt;
  if (mean_field_work(plan, times.back()) > most_mean_field_work) return std::nullopt;
  try {
    return predicted_series(
        plan.process, plan.groups,
        individual_curves(plan.process, plan.starts, plan.groups, times, control));
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const NotConverged&) {
    return std::nullopt;
  }
}

Chart sizes_chart(const Output& output, const Plan& plan) {
  const bool deaths = plan.process.model.dynamics == Dynamics::bitstring;
  const Numbers sizes = output.table("runs").numbers(deaths ? "D" : "ever_infected");
  Chart chart{"sizes",
              deaths ? "How many die" : "How large outbreaks get",
              fmt::format("The distribution over {}.", counted(plan.runs, "run")),
              {deaths ? "nodes dead at the end" : "nodes ever infected"},
              {"share of runs (%)"},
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

void illustrate_simulation(const Plan& plan, const Output& output, Pictures& pictures,
                           Control& control) {
  const auto mean_field = mean_field_series(plan, output, control);
  add_curve_charts(output, plan.process.model, mean_field ? &*mean_field : nullptr, pictures);
  if (!plan.groups.names.empty()) pictures.charts.push_back(reach_chart(output.summary["groups"]));
  if (plan.runs > 1) {
    pictures.charts.push_back(sizes_chart(output, plan));
    auto risks = risk_chart(plan.process.model, plan.starts.fixed, output);
    if (risks) pictures.charts.push_back(std::move(*risks));
  }
  pictures.replay = replay_json(plan, output, control);
}

}  // namespace

Illustrator simulation_pictures(Plan plan, std::shared_ptr<const Network> network) {
  return [plan = std::make_shared<const Plan>(std::move(plan)), network = std::move(network)](
             const Output& output, Pictures& pictures, Control& control) {
    illustrate_simulation(*plan, output, pictures, control);
  };
}

}  // namespace netspread
