#include "report/simulation.hpp"

#include <cmath>
#include "infer/draw_batches.hpp"
#include "report/figures.hpp"
#include "report/survivors.hpp"
#include "report/time_lost.hpp"
#include "simulate/statistics/major.hpp"
#include "simulate/statistics/persistence.hpp"
#include "simulate/statistics/tables.hpp"

namespace netspread {
namespace {

/// Groups are not kept run by run, so a fit widens their errors as it does the whole network's.
Json groups_json(const Plan& plan, const Ensemble& ensemble, const std::vector<Statistics>& finals,
                 const DrawBatches& batches, const Table& runs) {
  const auto widened = [](Statistics statistics, double factor) {
    statistics.se *= factor;
    return statistics_json(statistics);
  };
  const double ever_factor = batches.inflation(runs.numbers("ever_infected"));
  Numbers factors;
  for (const std::string& state : plan.process.model.states)
    factors.push_back(batches.inflation(runs.numbers(state)));
  Json groups = object_with(plan.groups.names);
  std::size_t group = 0;
  for (Json& entry : groups) {
    entry["nodes"] = plan.groups.sizes[group];
    entry["ever_infected"] = widened(ensemble.tally.ever_by_group[group].statistics(), ever_factor);
    for (const State state : states_below(plan.state_count())) {
      entry["final"][plan.process.model.states[state]] =
          widened(finals[plan.cell(group + 1, state)], factors[state]);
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

Json major_json(const Plan& plan, const Outcomes& outcomes, const DrawBatches& batches) {
  MajorOutbreaks major = find_major_outbreaks(outcomes, plan.major_threshold);
  if (!batches.of_runs().empty()) {
    Numbers sizes;
    for (const Outcomes::Row& row : outcomes.rows)
      sizes.push_back(row.ever_infected >= major.threshold ? static_cast<double>(row.ever_infected)
                                                           : NAN);
    major.interval = batches.chance_interval(sizes);
    major.size.se *= batches.inflation(sizes);
  }
  return {{"threshold", major.threshold},
          {"probability", major.probability},
          {"interval", {major.interval.low, major.interval.high}},
          {"size", statistics_json(major.size)}};
}

/// Under a fit its errors widen as do those of the runs that reach --until with somebody infected.
Json persistence_json(Persistence persistence, const Plan& plan, const Outcomes& outcomes,
                      const DrawBatches& batches) {
  if (!batches.of_runs().empty() && persistence.probability > 0) {
    Numbers infected(plan.runs), going(plan.runs);
    for (std::size_t run = 0; run < plan.runs; ++run) {
      const double count = nodes_in(
          plan.process.model.infected_states,
          std::span(outcomes.finals).subspan(run * plan.state_count(), plan.state_count()));
      going[run] = count > 0 && outcomes.rows[run].end_time >= plan.until ? 1 : 0;
      infected[run] = going[run] > 0 ? count : NAN;
    }
    const double worth = plan.runs / std::pow(batches.inflation(going), 2);
    persistence.interval = wilson_interval(persistence.probability * worth, worth);
    persistence.infected.se *= batches.inflation(infected);
  }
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
  const DrawBatches batches(plan);
  for (const char* outcome : {"ever_infected", "peak", "peak_time", "end_time"}) {
    summary[outcome] = statistics_json(batches.statistics(runs.numbers(outcome)));
  }
  for (const std::string& state : plan.process.model.states) {
    summary["final"][state] = statistics_json(batches.statistics(runs.numbers(state)));
  }
  summary["major_outbreak"] = major_json(plan, ensemble.outcomes, batches);
  const Persistence persistence = find_persistence(plan, ensemble.outcomes, output.table("series"));
  note_ends(plan, ensemble.outcomes, persistence, warnings);
  const bool comes_and_goes =
      plan.quasi_stationary || plan.process.model.dynamics == Dynamics::bitstring;
  summary["persistence"] =
      comes_and_goes ? Json() : persistence_json(persistence, plan, ensemble.outcomes, batches);
  if (plan.process.model.dynamics == Dynamics::bitstring)
    summary["survivors"] = survivors_json(plan, runs);
  report_figures(plan, ensemble.outcomes, output);
  report_time_lost(plan, ensemble.outcomes, output);
  summary["groups"] = groups_json(plan, ensemble, curves.finals, batches, runs);
  return output;
}

}  // namespace netspread
