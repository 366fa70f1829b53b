#include "report/time_lost.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "infer/draw_batches.hpp"
#include "report/simulation.hpp"
#include "report/time_unit.hpp"
#include "simulate/statistics/tables.hpp"

namespace netspread {

bool costs_time(const Policies& policies, std::size_t status) {
  const Status& effects = policies.statuses[status];
  const bool passes = !holds(policies.permanent(), status);
  for (std::size_t layer = 0; layer < effects.infectivity.size(); ++layer) {
    const double from = effects.infectivity[layer], to = effects.susceptibility[layer];
    if ((from == to && from < 1) || (passes && std::min(from, to) == 0)) return true;
  }
  return false;
}

void report_time_lost(const Plan& plan, const Outcomes& outcomes, Output& output) {
  const Policies& policies = plan.policies;
  if (policies.status_names.empty()) return;
  Numbers lost(outcomes.rows.size());
  std::vector<std::string> names;
  for (std::size_t status = 0; status < policies.status_names.size(); ++status) {
    if (!costs_time(policies, status)) continue;
    names.push_back(policies.status_names[status]);
    const Numbers times = figure_of_runs(outcomes, outcomes.places.time_in + status);
    std::ranges::transform(lost, times, lost.begin(), std::plus());
  }
  output.summary["time_lost"] = statistics_json(DrawBatches(plan).statistics(lost));
  output.summary["time_lost"]["statuses"] = names;
  Table& runs = *std::ranges::find(output.tables, "runs", &Table::name);
  std::string column = "time_lost";
  while (std::ranges::count(runs.columns, column, &Column::name) > 0) column += '_';
  runs.add(column, std::move(lost));
}

std::string time_lost_answer(const Json& summary) {
  if (!summary.contains("time_lost") || summary["time_lost"]["statuses"].empty()) return "";
  const Json& lost = summary["time_lost"];
  return fmt::format("The policies cost {} {}{} ({}).\n", readable(lost["mean"]),
                     TimeUnit::of(summary).person_time(),
                     summary["runs"] == 1 ? "" : " on average over all runs",
                     join(lost["statuses"].get<std::vector<std::string>>()));
}

}  // namespace netspread
