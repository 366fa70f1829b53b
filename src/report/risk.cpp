#include "report/risk.hpp"

#include <algorithm>
#include <numeric>

#include <cmath>
#include "base/text.hpp"
#include "report/charts/common.hpp"
#include "report/page/palette.hpp"
#include "report/theory_words.hpp"
#include "simulate/statistics/risk.hpp"
#include "simulate/statistics/statistics.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_named_at_risk = 5;

struct Risks {
  Numbers of_node;      // 0 for those that always start infected
  bool at_end = false;  // of being infected then, in place of ever
  double runs = 0;      // 0 for a prediction
  double mean = 0;
  double outstanding = 0;  // see outstanding_risk()

  std::size_t count_above(double risk) const {
    return std::ranges::count_if(of_node, [&](double each) { return each > risk; });
  }
  std::size_t count_highest() const { return count_above(std::ranges::max(of_node) - 1e-6); }
  Interval interval(NodeId node) const {
    return wilson_interval(std::round(of_node[node] * runs), runs);
  }
};

Numbers sum_over_infected(const Table& table, const Model& model, const std::string& prefix) {
  Numbers sums(table.rows());
  for (const State state : states_below(model.states.size())) {
    if (!model.infected(state)) continue;
    std::ranges::transform(sums, table.numbers(prefix + model.states[state]), sums.begin(),
                           std::plus());
  }
  return sums;
}

Risks risks_of(const Model& model, std::span<const State> starts, const Output& output) {
  const Table& nodes = output.table("nodes");
  Risks risks{nodes.numbers("p_ever_infected")};
  Numbers at_end = sum_over_infected(nodes, model, "p_");
  double candidates = 0;
  for (NodeId node = 0; node < starts.size(); ++node) {
    if (model.infected(starts[node])) risks.of_node[node] = at_end[node] = 0;
    candidates += starts[node] == 0 || risks.of_node[node] > 0 ? 1 : 0;
  }
  // Where it lingers, most nodes catch it some time, and what differs is how often they have it.
  risks.at_end = risks.count_above(0.9995) > most_node_bars && std::ranges::max(at_end) > 0.01;
  if (risks.at_end) risks.of_node = at_end;
  if (!output.summary.contains("runs")) return risks;

  const Table& runs = output.table("runs");
  Numbers sizes = risks.at_end ? sum_over_infected(runs, model, "") : runs.numbers("ever_infected");
  risks.runs = static_cast<double>(sizes.size());
  const double total = std::reduce(risks.of_node.begin(), risks.of_node.end());
  const double of_starts = std::reduce(sizes.begin(), sizes.end()) / risks.runs - total;
  for (double& size : sizes) size -= of_starts;
  risks.mean = total / candidates;
  risks.outstanding = outstanding_risk(candidates, sizes);
  return risks;
}

const char* kind_of_risk(const Risks& risks) {
  return risks.at_end ? " of being infected at the end" : "";
}

std::string simulated_caption(const Risks& risks) {
  const std::size_t outstanding = risks.count_above(risks.outstanding);
  const std::string marks =
      "Whiskers are 95% intervals, and nodes that always start infected are left out.";
  if (outstanding == 0)
    return "No node stands out: these came highest, but all are within noise of the mean. " + marks;
  return fmt::format("Those beyond the line stand out from the mean, {} in all. {}",
                     counted(outstanding, "node"), marks);
}

}  // namespace

std::string risk_text(const Plan& plan, const Output& output) {
  const Risks risks = risks_of(plan.process.model, plan.starts.fixed, output);
  if (!(risks.mean > 0)) return "";
  if (const std::size_t always = risks.count_above(1 - 1e-12);
      always > most_named_at_risk && !risks.at_end) {
    return fmt::format("\nBesides the starts, {} were infected in every run.\n",
                       counted(always, "node"));
  }
  std::vector<std::string> names;
  double lowest = 1;
  for (const NodeId node : highest_nodes(risks.of_node, most_named_at_risk)) {
    if (risks.of_node[node] <= risks.outstanding) break;
    const Interval interval = risks.interval(node);
    names.push_back(fmt::format("{} {} ({} to {})", quote(plan.network().labels[node]),
                                percent(risks.of_node[node]), percent(interval.low),
                                percent(interval.high)));
    lowest = interval.low;
  }
  if (names.empty()) {
    return fmt::format(
        "\nNo node stands out in its risk{}: over {}, none is beyond noise above the mean of {}.\n",
        kind_of_risk(risks), counted(plan.runs, "run"), percent(risks.mean));
  }
  const std::size_t close = risks.count_above(lowest) - names.size();
  return fmt::format(
      "\nMost at risk{}, with 95% intervals: {}\n{}", kind_of_risk(risks), join(names),
      close == 0
          ? ""
          : fmt::format("The last of those intervals holds {} more, so the order may be noise.\n",
                        counted(close, "node")));
}

std::string predicted_risk_text(const Model& model, const InitialConditions& starts,
                                const Output& output) {
  const Risks risks = risks_of(model, starts.fixed, output);
  const double highest = std::ranges::max(risks.of_node);
  if (highest == 0) return "";
  if (const std::size_t certain = risks.count_above(0.9995);
      certain > most_named_at_risk && !risks.at_end) {
    return fmt::format("\n{} are all but sure to be infected.\n", counted(certain, "node"));
  }
  if (risks.count_highest() > most_named_at_risk) {
    return fmt::format("\n{} share the highest risk{}, {}.\n",
                       counted(risks.count_highest(), "node"), kind_of_risk(risks),
                       percent(highest));
  }
  std::vector<std::string> names;
  for (const NodeId node : highest_nodes(risks.of_node, most_named_at_risk)) {
    names.push_back(fmt::format("{} {}", quote(output.table("nodes").texts("node")[node]),
                                percent(risks.of_node[node])));
  }
  return fmt::format("\nMost at risk{}: {}\n", kind_of_risk(risks), join(names));
}

std::optional<Chart> risk_chart(const Model& model, std::span<const State> starts,
                                const Output& output) {
  const Risks risks = risks_of(model, starts, output);
  auto chart = highest_shares("risk", output.table("nodes").texts("node"), risks.of_node);
  if (!chart) return chart;
  chart->title = "The nodes most at risk";
  chart->x.label = risks.at_end ? "chance of being infected at the end (%)"
                                : "chance of ever being infected (%)";
  chart->caption = risks.runs == 0 ? "Mean-field values." : simulated_caption(risks);
  if (risks.count_highest() > most_node_bars) {
    chart->caption += fmt::format(" In all, {} share the highest chance.",
                                  counted(risks.count_highest(), "node"));
  }
  Chart::Trace& bars = chart->traces[0];
  bars.colour = hue::red;
  if (risks.runs == 0) return chart;
  for (const NodeId node : highest_nodes(risks.of_node, most_node_bars)) {
    bars.low.push_back(100 * risks.interval(node).low);
    bars.high.push_back(100 * risks.interval(node).high);
  }
  if (risks.count_above(risks.outstanding) == 0) {
    chart->title = "The nodes infected most often";
    bars.colour = hue::grey;
    chart->rules.push_back({"mean", 100 * risks.mean, true});
  } else {
    chart->rules.push_back({"noise", 100 * risks.outstanding, true});
  }
  return chart;
}

}  // namespace netspread
