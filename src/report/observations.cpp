#include "report/observations.hpp"

#include <algorithm>
#include <cmath>
#include "base/text.hpp"
#include "report/simulation.hpp"

namespace netspread {
namespace {

std::string stationary_answer(const Json& found) {
  const Json& lifetime = found["lifetime"];
  return fmt::format(
      "While it lasts, {} of the nodes are infected; {}.\n"
      "The susceptibility, which peaks at the real threshold, is {}. The mean-field r0 is {}.\n",
      percent(found["prevalence"]["mean"]),
      lifetime.is_null() ? "it never died out"
                         : "it dies out once in " + readable(lifetime) + " units of time",
      readable(found["susceptibility"]),
      found["mean_field_r0"].is_null() ? "infinite" : readable(found["mean_field_r0"]));
}

}  // namespace

void report_log(const Plan& plan, LogTables tables, Output& output) {
  constexpr std::size_t generations_shown = 8;
  Numbers ratios = tables.generations.numbers("reproduction_number");
  const Numbers cases = tables.generations.numbers("cases");
  const Numbers unfinished = tables.generations.numbers("still_infected");
  ratios.resize(std::min(ratios.size(), generations_shown));
  output.summary["log"] = {{"runs", plan.logged_runs},
                           {"events", tables.events.rows()},
                           {"generations", cases.size()},
                           {"reproduction_number", ratios}};
  std::vector<std::vector<std::string>> rows = {
      {"Generation", "cases", "still infected", "each infected"}};
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    rows.push_back(
        {std::to_string(i), readable(cases[i]), readable(unfinished[i]), readable(ratios[i])});
  }
  output.text += fmt::format("\nThe log has {} from {}.\n", counted(tables.events.rows(), "event"),
                             counted(plan.logged_runs, "run"));
  if (!ratios.empty()) output.text += aligned(rows);
  if (cases.size() > ratios.size()) {
    output.text += fmt::format("  and {} more\n", cases.size() - ratios.size());
  }
  for (Table* table : {&tables.events, &tables.transmissions, &tables.generations}) {
    output.tables.push_back(std::move(*table));
  }
}

void report_stationary(const Plan& plan, const Outcomes& outcomes, double r0, Output& output) {
  const double nodes = plan.network().node_count();
  Integers runs, revivals;
  Numbers shares, deviations;
  double mean = 0, mean_square = 0, deaths = 0;
  for (const Outcomes::Stationary& run : outcomes.stationary) {
    runs.push_back(std::ssize(runs));
    shares.push_back(run.mean / nodes);
    deviations.push_back(std::sqrt(std::max(run.mean_square - run.mean * run.mean, 0.0)) / nodes);
    revivals.push_back(static_cast<std::int64_t>(run.revivals));
    mean += run.mean / plan.runs;
    mean_square += run.mean_square / plan.runs;
    deaths += static_cast<double>(run.revivals);
  }
  Json& found = output.summary["quasi_stationary"];
  found["prevalence"] = statistics_json(statistics_of(shares));
  found["susceptibility"] = std::max(mean_square - mean * mean, 0.0) / mean;
  found["lifetime"] = deaths == 0 ? Json() : Json(plan.runs * *plan.until / 2 / deaths);
  found["mean_field_r0"] = std::isfinite(r0) ? Json(r0) : Json();
  // Runs that are kept alive say nothing about the chance of a major outbreak.
  for (const char* key : {"probability", "interval", "size"}) {
    output.summary["major_outbreak"][key] = nullptr;
  }
  output.text.replace(0, output.text.find("\n\n") + 1, stationary_answer(found));
  Table table{"quasi_stationary"};
  table.add("run", std::move(runs));
  table.add("prevalence", std::move(shares));
  table.add("sd", std::move(deviations));
  table.add("revivals", std::move(revivals));
  output.tables.push_back(std::move(table));
}

}  // namespace netspread
