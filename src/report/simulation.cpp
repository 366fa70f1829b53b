#include "report/simulation.hpp"

#include <cmath>
#include "report/figures.hpp"
#include "report/survivors.hpp"
#include "report/time_lost.hpp"
#include "simulate/statistics/major.hpp"
#include "simulate/statistics/persistence.hpp"
#include "simulate/statistics/tables.hpp"

namespace netspread {
namespace {

Json groups_json(const Plan& plan, const Ensemble& ensemble,
                 const std::vector<Statistics>& finals) {
  Json groups = object_with(plan.groups.names);
  std::size_t group = 0;
  for (Json& entry : groups) {
    entry["nodes"] = plan.groups.sizes[group];
    entry["ever_infected"] = statistics_json(ensemble.tally.ever_by_group[group].statistics());
    for (const State state : states_below(plan.state_count())) {
      entry["final"][plan.process.model.states[state]] =
          statistics_json(finals[plan.cell(group + 1, state)]);
    }
    ++group;
  }
  return groups;
}

void add_further_curves(const Plan& plan, const Tally& tally, Output& output) {
  output.tables.push_back(incidence_table("incidence", plan, tally.incidence, tally.series));
  if (tally.major_incidence.runs == 0 || tally.major_incidence.runs == plan.runs) return;
  output.tables.push_back(series_table("series_major", plan, tally.major_series).table);
  output.tables.push_back(
      incidence_table("incidence_major", plan, tally.major_incidence, tally.series));
}

Json major_json(const MajorOutbreaks& major) {
  return {{"threshold", major.threshold},
          {"probability", major.probability},
          {"interval", {major.interval.low, major.interval.high}},
          {"size", statistics_json(major.size)}};
}

Json persistence_json(const Persistence& persistence) {
  constexpr std::array<const char*, 4> kinds = {"ended", "endemic", "cut off", "fed from outside"};
  return {{"kind", kinds.at(static_cast<std::size_t>(persistence.kind))},
          {"probability", persistence.probability},
          {"interval", {persistence.interval.low, persistence.interval.high}},
          {"infected", statistics_json(persistence.infected)}};
}

}  // namespace

Json statistics_json(const Statistics& statistics) {
  if (std::isnan(statistics.mean)) return object_with({"mean", "sd", "se", "q05", "median", "q95"});
  return {{"mean", statistics.mean}, {"sd", statistics.sd},         {"se", statistics.se},
          {"q05", statistics.q05},   {"median", statistics.median}, {"q95", statistics.q95}};
}

Output report_simulation(const Plan& plan, const Ensemble& ensemble, Warnings& warnings,
                         const std::string& time_unit) {
  Output output;
  Curves curves = series_table("series", plan, ensemble.tally.series);
  output.tables.push_back(std::move(curves.table));
  output.tables.push_back(runs_table(plan, ensemble));
  if (plan.detail == Detail::nodes) output.tables.push_back(nodes_table(plan, ensemble));

  add_further_curves(plan, ensemble.tally, output);

  Json& summary = output.summary;
  summary["runs"] = plan.runs;
  summary["engine"] = ensemble.engine;
  summary["model"] = plan.process.model.name;
  summary["time"] = plan.process.time == Time::discrete ? "discrete" : "continuous";
  if (plan.temporal && !plan.temporal->unit_name().empty())
    summary["time_unit"] = plan.temporal->unit_name();
  if (!time_unit.empty()) summary["time_unit"] = time_unit;
  summary["until"] = plan.until ? Json(*plan.until) : Json();
  const Table& runs = output.table("runs");
  for (const char* outcome : {"ever_infected", "peak", "peak_time", "end_time"}) {
    summary[outcome] = statistics_json(statistics_of(runs.numbers(outcome)));
  }
  for (const std::string& state : plan.process.model.states) {
    summary["final"][state] = statistics_json(statistics_of(runs.numbers(state)));
  }
  summary["major_outbreak"] =
      major_json(find_major_outbreaks(ensemble.outcomes, plan.major_threshold));
  const Persistence persistence = find_persistence(plan, ensemble.outcomes, output.table("series"));
  note_ends(plan, ensemble.outcomes, persistence, warnings);
  const bool comes_and_goes =
      plan.quasi_stationary || plan.process.model.dynamics == Dynamics::bitstring;
  summary["persistence"] = comes_and_goes ? Json() : persistence_json(persistence);
  if (plan.process.model.dynamics == Dynamics::bitstring)
    summary["survivors"] = survivors_json(plan, runs);
  report_figures(plan, ensemble.outcomes, output);
  report_time_lost(plan, ensemble.outcomes, output);
  summary["groups"] = groups_json(plan, ensemble, curves.finals);
  return output;
}

}  // namespace netspread
