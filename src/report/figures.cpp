#include "report/figures.hpp"
#include <algorithm>
#include <cmath>
#include "infer/draw_batches.hpp"
#include "report/simulation.hpp"
#include "simulate/statistics/tables.hpp"

namespace netspread {
namespace {

std::string middle_range(const Json& statistics) {
  return readable(statistics["q05"]) + " to " + readable(statistics["q95"]);
}

}  // namespace

void report_figures(const Plan& plan, const Outcomes& outcomes, Output& output) {
  Table& runs = *std::ranges::find(output.tables, "runs", &Table::name);
  const DrawBatches batches(plan);
  const auto add = [&](std::string column, std::size_t place, bool whole) {
    const Numbers values = figure_of_runs(outcomes, place);
    while (std::ranges::count(runs.columns, column, &Column::name) > 0) column += '_';
    whole ? runs.add(column, Integers(values.begin(), values.end())) : runs.add(column, values);
    return statistics_json(batches.statistics(values));
  };
  const FigurePlaces& places = outcomes.places;
  const Policies& policies = plan.policies;
  Json& summary = output.summary;
  std::size_t place = places.entered;
  for (const Quantity& quantity : quantities_of(plan.process.model, policies.status_names))
    summary["entered"][quantity.name] = add("entered_" + quantity.name, place++, true);
  place = places.time_in;
  for (const std::string& name : policies.status_names)
    summary["time_in"][name] = add("time_in_" + name, place++, false);
  for (std::size_t index = 0; index < policies.shown(); ++index) {
    const std::string& name = policies.list[index].name;
    const Numbers times = figure_of_runs(outcomes, places.first_fired + index);
    const auto fired = std::ranges::count_if(times, [](double time) { return !std::isnan(time); });
    summary["policies"][name] = {{"fired", add("fired_" + name, places.fired + index, true)},
                                 {"probability", static_cast<double>(fired) / plan.runs},
                                 {"first_time", statistics_json(batches.statistics(times))}};
  }
  place = places.by_layer;
  for (const std::string& name : plan.network().layer_names)
    summary["layers"][name]["infections"] = add("infections_" + name, place++, true);
  if (policies.stop)
    summary["stopped"] = {{"when", policies.stop->text},
                          {"probability", add("stopped", places.stopped, true)["mean"]}};
}

std::string figures_text(const Json& summary) {
  std::string text;
  const auto add_table = [&](const char* key, std::vector<std::string> header,
                             const auto& cells_of) {
    if (!summary.contains(key)) return;
    std::vector<std::vector<std::string>> rows = {std::move(header)};
    for (const auto& item : summary[key].items()) {
      rows.push_back(cells_of(item.key(), item.value()));
      rows.back().insert(rows.back().begin(), item.key());
    }
    text += '\n' + aligned(rows);
  };
  using Cells = std::vector<std::string>;
  add_table(
      "layers", {"Layer", "infections", "5% to 95%"}, [](const std::string&, const Json& layer) {
        return Cells{readable(layer["infections"]["mean"]), middle_range(layer["infections"])};
      });
  add_table("time_in", {"Status", "given", "person-time", "5% to 95%"},
            [&](const std::string& name, const Json& time) {
              return Cells{readable(summary["entered"][name]["mean"]), readable(time["mean"]),
                           middle_range(time)};
            });
  add_table("policies", {"Policy", "firings", "fires in", "first at (median)"},
            [](const std::string&, const Json& policy) {
              const Json& first = policy["first_time"]["median"];
              return Cells{readable(policy["fired"]["mean"]),
                           percent(policy["probability"]) + " of runs",
                           first.is_null() ? "never" : readable(first)};
            });
  return text;
}

}  // namespace netspread
