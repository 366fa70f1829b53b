#include "report/simulation_text.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "report/survivors.hpp"

namespace netspread {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string nodes_and_share(double count, double total) {
  return fmt::format("{} ({})", readable(count), percent(count / total));
}

std::string answer(const Json& summary, double nodes) {
  if (summary.contains("survivors")) return survivors_answer(summary["survivors"]);
  const std::string reach = nodes_and_share(summary["ever_infected"]["mean"], nodes);
  if (summary["runs"] == 1)
    return fmt::format("In this one run, the nodes infected were {}.\n", reach);
  const Json& major = summary["major_outbreak"];
  const double chance = major["probability"];
  const std::string meaning = fmt::format("{} or more infected", readable(major["threshold"]));
  if (chance == 0) {
    return fmt::format(
        "No run became a major outbreak ({}); the chance is below {}.\n"
        "The mean number of nodes infected is {}.\n",
        meaning, percent(major["interval"][1]), reach);
  }
  return fmt::format(
      "A major outbreak ({}) happens in {} of runs (95% interval {} to {}).\n"
      "When it does, it reaches {} nodes on average, {} of the network.\n",
      meaning, percent(chance), percent(major["interval"][0]), percent(major["interval"][1]),
      readable(major["size"]["mean"]), percent(major["size"]["mean"].get<double>() / nodes));
}

std::string setting(const Plan& plan, const Json& summary) {
  const std::string stop = plan.until ? "to time " + readable(*plan.until) : "to the end";
  return fmt::format("Model {} in {} time on {}: {} {}, seed {}, engine {}.\n",
                     plan.process.model.name, summary["time"].get<std::string>(),
                     describe(plan.network()), counted(plan.runs, "run"), stop, plan.seed,
                     summary["engine"].get<std::string>());
}

std::string outcome_table(const Json& summary) {
  TextRows rows = {{"Over all runs", "mean", "+- se", "median", "5% to 95%"}};
  const auto add = [&](const std::string& name, const Json& spread) {
    rows.push_back({name, readable(spread["mean"]),
                    fmt::format("{:.2g}", spread["se"].get<double>()), readable(spread["median"]),
                    readable(spread["q05"]) + " to " + readable(spread["q95"])});
    if (spread["se"] >= 10) rows.back()[2] = readable(std::round(spread["se"].get<double>()));
  };
  add("ever infected", summary["ever_infected"]);
  add("infectious at the peak", summary["peak"]);
  add("time of the peak", summary["peak_time"]);
  add("time of the end", summary["end_time"]);
  for (const auto& state : summary["final"].items())
    add(state.key() + " at the end", state.value());
  return aligned(rows);
}

std::string group_table(const Json& groups) {
  constexpr std::size_t most_shown = 20;
  TextRows rows = {{"Group", "nodes", "ever infected"}};
  for (const auto& state : groups.front()["final"].items()) {
    rows[0].push_back(state.key() + " at the end");
  }
  for (const auto& group : groups.items()) {
    if (rows.size() > most_shown) {
      return aligned(rows) + fmt::format("  and {} more\n", groups.size() - most_shown);
    }
    const double size = group.value()["nodes"];
    rows.push_back({quote(group.key()), readable(size),
                    nodes_and_share(group.value()["ever_infected"]["mean"], size)});
    for (const Json& state : group.value()["final"]) rows.back().push_back(readable(state["mean"]));
  }
  return aligned(rows);
}

std::string most_at_risk(const Plan& plan, const Table& nodes) {
  const auto& risks = std::get<Numbers>(nodes.columns[1].values);
  std::vector<NodeId> top;
  std::size_t always = 0;
  for (NodeId node = 0; node < risks.size(); ++node) {
    if (risks[node] == 0 || plan.starts.fixed[node] != 0) continue;
    always += risks[node] == 1 ? 1 : 0;
    const auto safer = [&](NodeId other) { return risks[other] < risks[node]; };
    top.insert(std::find_if(top.begin(), top.end(), safer), node);
    if (top.size() > 5) top.pop_back();
  }
  if (always > 5)
    return fmt::format("\nBesides the starts, {} were infected in every run.\n",
                       counted(always, "node"));
  std::vector<std::string> names;
  names.reserve(top.size());
  for (const NodeId node : top) {
    names.push_back(fmt::format("{} {}", quote(plan.network().labels[node]), percent(risks[node])));
  }
  return top.empty() ? "" : fmt::format("\nMost at risk: {}\n", join(names));
}

}  // namespace

std::string simulation_text(const Plan& plan, const Output& output) {
  const Json& summary = output.summary;
  std::string text = answer(summary, plan.network().node_count());
  text += '\n' + setting(plan, summary) + '\n' + outcome_table(summary);
  if (!summary["groups"].empty()) text += '\n' + group_table(summary["groups"]);
  if (plan.runs > 1) text += most_at_risk(plan, output.table("nodes"));
  return text;
}

}  // namespace netspread
