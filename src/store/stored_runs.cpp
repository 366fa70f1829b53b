#include "store/stored_runs.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "infer/draw_batches.hpp"
#include "report/output.hpp"
#include "store/fixed_draws.hpp"

namespace netspread {

StoredRuns::StoredRuns(const std::string& option, Job& job)
    : result(option, job), name(result.name()) {
  result.read_summary("simulate", [&](const nlohmann::json& summary) {
    if (summary.at("command") != "simulate") {
      refuse("{} is not a result of simulate, so it has no runs to compare", quote(name));
    }
    model = summary.at("model");
    nodes = summary.at("network").at("nodes");
    runs = summary.at("runs");
    if (!summary.at("until").is_null()) until = summary.at("until");
    time_unit = summary.value("time_unit", "");
    const nlohmann::json persistence = summary.value("persistence", nlohmann::json());
    had_stopped_spreading = persistence.is_object() && persistence.at("kind") == "ended";
    const nlohmann::json time_in = summary.value("time_in", nlohmann::json::object());
    for (const auto& status : time_in.items()) statuses.push_back(status.key());
    if (summary.contains("stopped")) {
      stop_rule = summary.at("stopped").at("when");
      was_stopped = summary.at("stopped").at("probability") != 0;
    }
    draws_from_fit = !summary.value("fitted", nlohmann::json()).empty();
    seed = summary.at("seed");
    run_seed = summary.value("run_seed", seed);
    drawn_once = draws_in(summary);
  });
  if (nodes < 1 || runs < 1) refuse("{} is damaged: it has no nodes or no runs", quote(name));
}

StoredRuns::Outcome StoredRuns::read_outcome(const std::string& column) const {
  std::vector<std::string> names;
  const Table table = result.read_table("runs", [&](const std::string& each) {
    if (each != "run") names.push_back(each);
    return each == column || each == "draw_batch" ? StoredResult::Wanted::numbers
                                                  : StoredResult::Wanted::no;
  });
  const std::string where = result.name_of("runs");
  if (std::ranges::count(names, column) == 0)
    refuse("--outcome: {} has no outcome {}; it has {}", where, quote(column), join(names));
  if (table.rows() != runs)
    refuse("{} has {}, but summary.json says {}", where, counted(table.rows(), "run"), runs);
  Outcome outcome{table.numbers(column)};
  if (draws_from_fit && std::ranges::count(names, "draw_batch") > 0)
    outcome.batches = table.numbers("draw_batch");
  if (!std::ranges::all_of(outcome.batches,
                           [](double batch) { return batch >= 0 && batch < draw_batch_count; }))
    refuse("{} is damaged in its column draw_batch", where);
  return outcome;
}

}  // namespace netspread
