#include "report/simulation_text.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "model/state_graph.hpp"
#include "report/figures.hpp"
#include "report/risk.hpp"
#include "report/survivors.hpp"
#include "report/time_lost.hpp"

namespace netspread {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string nodes_and_share(double count, double total) {
  return fmt::format("{} ({})", readable(count), percent(count / total));
}

std::string runs_and_interval(const Json& found) {
  return fmt::format("{} of runs (95% interval {} to {})", percent(found["probability"]),
                     percent(found["interval"][0]), percent(found["interval"][1]));
}

/// For outbreaks that are over, or else as far as they came.
std::string size_answer(const Plan& plan, const Json& summary, bool over) {
  const double nodes = plan.network().node_count();
  const std::string reach = nodes_and_share(summary["ever_infected"]["mean"], nodes);
  const char* so_far = over ? "" : " by then";
  if (summary["runs"] == 1)
    return fmt::format("In this one run, the nodes infected{} were {}.\n", so_far, reach);
  if (!plan.tells_major) {
    return fmt::format(
        "The mean number of nodes infected{} is {}.\nIn 90% of runs it is from {} to {}.\n", so_far,
        reach, readable(summary["ever_infected"]["q05"]),
        readable(summary["ever_infected"]["q95"]));
  }
  const Json& major = summary["major_outbreak"];
  const std::string meaning = fmt::format("{} or more infected", readable(major["threshold"]));
  if (major["probability"] == 0) {
    return fmt::format(
        "No run became a major outbreak ({0}){1}; the chance is below {2}.\n"
        "The mean number of nodes infected{1} is {3}.\n",
        meaning, so_far, percent(major["interval"][1]), reach);
  }
  return fmt::format(
      "A major outbreak ({0}) happens{1} in {2}.\n"
      "When it does, it reaches {3} nodes{1} on average, {4} of the network.\n",
      meaning, so_far, runs_and_interval(major), readable(major["size"]["mean"]),
      percent(major["size"]["mean"].get<double>() / nodes));
}

std::string fed_answer(const Plan& plan, const Json& summary, double nodes) {
  return fmt::format(
      "Infection keeps coming from outside, so there is no one outbreak to take off or die out.\n"
      "{}, the mean number of nodes that have been infected is {}.\n",
      plan.until ? "By time " + readable(*plan.until) : "Once nobody is left to infect",
      nodes_and_share(summary["ever_infected"]["mean"], nodes));
}

bool ends_without_infection(const Model& model, const Json& summary) {
  return std::ranges::none_of(states_below(model.states.size()), [&](State state) {
    return model.infected(state) && summary["final"][model.states[state]]["mean"] > 0;
  });
}

std::string stop_answer(const Json& summary) {
  if (!summary.contains("stopped") || summary["stopped"]["probability"] == 0) return "";
  return fmt::format("It was stopped once {} in {} of runs, so their figures are as of then.\n",
                     quote(summary["stopped"]["when"].get<std::string>()),
                     percent(summary["stopped"]["probability"]));
}

std::string answer(const Plan& plan, const Json& summary) {
  const double nodes = plan.network().node_count();
  if (summary.contains("survivors")) return survivors_answer(summary["survivors"]);
  const Json& persistence = summary["persistence"];
  if (persistence.is_null()) return size_answer(plan, summary, true);
  if (persistence["kind"] == "fed from outside") return fed_answer(plan, summary, nodes);
  if (persistence["kind"] == "ended") {
    const bool could_last = StateGraph(plan.process).has_reinfection();
    return (could_last && ends_without_infection(plan.process.model, summary)
                ? "It dies out in every run.\n"
                : "") +
           size_answer(plan, summary, true);
  }
  const std::string runs = plan.runs == 1 ? "this one run" : runs_and_interval(persistence);
  const std::string level = nodes_and_share(persistence["infected"]["mean"], nodes);
  if (persistence["kind"] == "endemic") {
    return fmt::format(
        "It is endemic: it lasts to time {} in {}.\n"
        "Where it lasts, the mean number of nodes infected at a time settles at {}.\n",
        readable(*plan.until), runs, level);
  }
  return fmt::format(
             "It was cut off at time {} while still going, in {}.\n"
             "Those had {} infected then on average; {} to see how it goes on.\n",
             readable(*plan.until), runs, level,
             plan.policies.steered ? "advance further" : "raise --until") +
         size_answer(plan, summary, false);
}

std::string setting(const Plan& plan, const Json& summary) {
  std::string seeds = fmt::format("seed {}", plan.setup_seed);
  if (plan.seed != plan.setup_seed) seeds += fmt::format(", run seed {}", plan.seed);
  const std::string stop = plan.until ? "to time " + readable(*plan.until) : "to the end";
  const std::string unit = summary.contains("time_unit")
                               ? " (unit: " + summary["time_unit"].get<std::string>() + ")"
                               : "";
  return fmt::format("Model {} in {} time{} on {}: {} {}, {}, engine {}.\n",
                     plan.process.model.name, summary["time"].get<std::string>(), unit,
                     describe(plan.network()), counted(plan.runs, "run"), stop, seeds,
                     summary["engine"].get<std::string>());
}

std::string outcome_table(const Json& summary) {
  TextRows rows = {{"Over all runs", "mean", "+- se", "median", "5% to 95%"}};
  const auto add = [&](const std::string& name, const Json& statistics) {
    rows.push_back({name, readable(statistics["mean"]),
                    fmt::format("{:.2g}", statistics["se"].get<double>()),
                    readable(statistics["median"]),
                    readable(statistics["q05"]) + " to " + readable(statistics["q95"])});
    if (statistics["se"] >= 10)
      rows.back()[2] = readable(std::round(statistics["se"].get<double>()));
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

}  // namespace

std::string simulation_text(const Plan& plan, const Output& output) {
  const Json& summary = output.summary;
  std::string text = stop_answer(summary) + answer(plan, summary) + time_lost_answer(summary);
  text += '\n' + setting(plan, summary) + '\n' + outcome_table(summary) + figures_text(summary);
  if (!summary["groups"].empty()) text += '\n' + group_table(summary["groups"]);
  if (plan.runs > 1) text += risk_text(plan, output);
  return text;
}

}  // namespace netspread
