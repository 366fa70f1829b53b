#include "report/decision.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "decide/comparison.hpp"
#include "report/page/palette.hpp"
#include "report/simulation.hpp"

namespace netspread {
namespace {

using Contenders = std::vector<Strategy>;

Json bounds_or_null(const std::optional<Interval>& interval) {
  return interval ? Json{interval->low, interval->high} : Json();
}

Json evaluation_json(const Evaluation& evaluation) {
  Json json = statistics_json(evaluation.size);
  json["interval"] = bounds_or_null(evaluation.interval);
  return json;
}

std::string from_to(const Interval& interval) {
  return readable(interval.low) + " to " + readable(interval.high);
}

std::string interval_aside(const std::optional<Interval>& interval) {
  return interval ? fmt::format(" (95% interval {})", from_to(*interval)) : "";
}

std::string horizon_aside(const Plan& plan) {
  if (!plan.until) return "";
  return fmt::format(" by {} {}", plan.process.time == Time::discrete ? "step" : "time",
                     readable(*plan.until));
}

Table ranked_table(std::string name, const Network& network, const std::vector<NodeId>& nodes) {
  TextList labels;
  Integers ranks, degrees;
  for (const NodeId node : nodes) {
    labels.push_back(network.labels[node]);
    ranks.push_back(std::ssize(ranks) + 1);
    degrees.push_back(network.out.degree(node));
  }
  Table table{std::move(name)};
  table.add("node", std::move(labels));
  table.add("rank", std::move(ranks));
  table.add("degree", std::move(degrees));
  return table;
}

/// A contender's showings, from a budget of 0.
std::vector<Evaluation> from_nothing(const Strategy& strategy, const Evaluation& nothing) {
  std::vector<Evaluation> evaluations = strategy.evaluations;
  if (evaluations.front().budget > 0) evaluations.insert(evaluations.begin(), nothing);
  return evaluations;
}

Table budgets_table(const Contenders& strategies, const Evaluation& nothing, bool with_r0) {
  TextList rules;
  Integers budgets;
  Numbers r0, mean, low, high;
  for (const Strategy& strategy : strategies) {
    for (const Evaluation& evaluation : from_nothing(strategy, nothing)) {
      rules.push_back(strategy.name);
      budgets.push_back(evaluation.budget);
      r0.push_back(evaluation.r0);
      mean.push_back(evaluation.size.mean);
      low.push_back(evaluation.interval ? evaluation.interval->low : NAN);
      high.push_back(evaluation.interval ? evaluation.interval->high : NAN);
    }
  }
  Table table{"budgets"};
  table.add("rule", std::move(rules));
  table.add("budget", std::move(budgets));
  if (with_r0) table.add("r0", std::move(r0));
  table.add("ever_infected", std::move(mean));
  table.add("low", std::move(low));
  table.add("high", std::move(high));
  return table;
}

/// A rule keeps its colour, whichever others are shown.
int rule_colour(const std::string& rule) {
  if (rule == "chosen") return hue::blue;
  if (rule == "degree") return hue::red;
  if (rule == "betweenness") return hue::green;
  return rule == "acquaintance" ? hue::orange : hue::grey;
}

/// One trace of a column of the budgets table for each rule.
std::vector<Chart::Trace> budget_traces(const Table& table, const std::string& column) {
  const Numbers budgets = table.numbers("budget"), values = table.numbers(column);
  const Numbers low = table.numbers("low"), high = table.numbers("high");
  std::vector<Chart::Trace> traces;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string rule(table.texts("rule")[row]);
    if (traces.empty() || traces.back().name != rule) {
      traces.push_back({.name = rule, .style = Chart::Style::marked, .colour = rule_colour(rule)});
    }
    Chart::Trace& trace = traces.back();
    trace.x.push_back(budgets[row]);
    trace.y.push_back(values[row]);
    if (column == "r0" || std::isnan(low.back())) continue;
    trace.low.push_back(low[row]);
    trace.high.push_back(high[row]);
  }
  std::ranges::reverse(traces);  // so that the choice is drawn on top
  return traces;
}

std::string standings_text(const Plan& plan, const Contenders& strategies, bool with_r0) {
  const std::vector<NodeId>& nodes = strategies.front().nodes;
  std::vector<std::vector<std::string>> rows = {{"rule", "ever infected", "95% interval"}};
  if (with_r0) rows[0].insert(rows[0].begin() + 1, "r0");
  for (const Strategy& strategy : strategies) {
    const Evaluation& last = strategy.evaluations.back();
    rows.push_back(
        {strategy.name, readable(last.size.mean), last.interval ? from_to(*last.interval) : "-"});
    if (with_r0) rows.back().insert(rows.back().begin() + 1, readable(last.r0));
  }
  constexpr std::size_t most_named = 10;
  std::vector<std::string> labels;
  for (const NodeId node : std::span(nodes).first(std::min(nodes.size(), most_named))) {
    labels.push_back(quote(plan.network().labels[node]));
  }
  std::string text =
      fmt::format("\n{} on {}, {} for each rule:\n{}", plan.process.model.name,
                  describe(plan.network()), counted(plan.runs, "fresh run"), aligned(rows));
  if (nodes.empty()) return text;
  text += "\nBest first: " + join(labels);
  if (nodes.size() == labels.size()) return text + ".\n";
  return text + fmt::format(" and {} more, which --json or --out lists.\n",
                            readable(static_cast<double>(nodes.size() - labels.size())));
}

/// What the two commands' results share.
Output strategies_output(const Plan& plan, const Contenders& strategies, const Evaluation& nothing,
                         bool with_r0) {
  const Strategy& chosen = strategies.front();
  Output output;
  Json& summary = output.summary;
  summary["model"] = plan.process.model.name;
  summary["time"] = plan.process.time == Time::discrete ? "discrete" : "continuous";
  if (plan.temporal && !plan.temporal->unit_name().empty())
    summary["time_unit"] = plan.temporal->unit_name();
  summary["until"] = plan.until ? Json(*plan.until) : Json();
  summary["runs"] = plan.runs;
  summary["budget"] = chosen.nodes.size();
  summary["nodes"] = Json::array();
  for (const NodeId node : chosen.nodes)
    summary["nodes"].push_back(std::string(plan.network().labels[node]));
  summary["ever_infected"] = evaluation_json(chosen.evaluations.back());
  summary["rules"] = Json::object();
  for (const Strategy& rule : std::span(strategies).subspan(1)) {
    if (with_r0) summary["rules"][rule.name]["r0"] = rule.evaluations.back().r0;
    summary["rules"][rule.name]["ever_infected"] = evaluation_json(rule.evaluations.back());
  }
  output.tables.push_back(ranked_table("nodes", plan.network(), chosen.nodes));
  output.tables.push_back(budgets_table(strategies, nothing, with_r0));
  return output;
}

Chart size_chart(const Plan& plan, const Output& output, std::string name, std::string title,
                 std::string budget_label) {
  return {.name = std::move(name),
          .title = std::move(title),
          .caption = fmt::format("Each dot is the mean of {}; a band is its 95% interval.",
                                 counted(plan.runs, "fresh run")),
          .x = Chart::Axis{.label = std::move(budget_label)},
          .y = Chart::Axis{.label = "Nodes ever infected" + horizon_aside(plan), .low = 0},
          .traces = budget_traces(output.table("budgets"), "ever_infected")};
}

std::string containment_sentence(const Immunization& result) {
  if (!result.containing && result.r0_if_all >= 1 - 1e-8) {
    return fmt::format(
        "No budget contains it: with everyone immunized who can be, r0 is still {}.\n",
        readable(result.r0_if_all));
  }
  if (!result.containing) return "No choice was found that brings r0 below 1.\n";
  const std::string doubt =
      result.caveat.empty() ? ""
                            : fmt::format(", but that may not contain it, as {}", result.caveat);
  if (result.containing->empty()) return fmt::format("r0 is below 1 already{}.\n", doubt);
  return fmt::format("The smallest budget found that brings r0 below 1 is {}{}.\n",
                     counted(result.containing->size(), "node"), doubt);
}

}  // namespace

Output report_immunization(const Plan& plan, const Immunization& result) {
  const Strategy& chosen = result.strategies.front();
  const Evaluation& before = result.nobody.evaluations.front();
  const Evaluation& after = chosen.evaluations.back();
  const double averted = before.size.mean - after.size.mean;
  const auto interval =
      after.budget == 0 ? Interval{0, 0} : difference_interval(result.nobody.sizes, chosen.sizes);
  const std::optional<std::vector<NodeId>>& containment = result.containing;

  Output output = strategies_output(plan, result.strategies, before, true);
  Json& summary = output.summary;
  summary["r0"] = {{"before", before.r0}, {"after", after.r0}, {"everyone", result.r0_if_all}};
  summary["baseline"] = evaluation_json(before);
  summary["averted"] = {{"mean", averted}, {"interval", bounds_or_null(interval)}};
  summary["containment"]["budget"] = containment ? Json(containment->size()) : Json();
  summary["containment"]["caveat"] = result.caveat.empty() ? Json() : Json(result.caveat);
  if (containment)
    output.tables.push_back(ranked_table("containment", plan.network(), *containment));

  if (after.budget == 0) {
    output.text =
        fmt::format("{}\nWith nobody immunized, r0 is {} and the mean outbreak{} is {} nodes.\n",
                    containment_sentence(result), readable(before.r0), horizon_aside(plan),
                    readable(before.size.mean));
    return output;
  }
  output.text = fmt::format(
      "Immunizing {} takes r0 from {} to {}, and the mean outbreak{} from {} to {} nodes.\n"
      "That averts {} cases{}.\n{}{}",
      counted(after.budget, "node"), readable(before.r0), readable(after.r0), horizon_aside(plan),
      readable(before.size.mean), readable(after.size.mean), readable(averted),
      interval_aside(interval), containment_sentence(result),
      standings_text(plan, result.strategies, true));
  output.charts.push_back(
      {.name = "r0",
       .title = "r0 against budget",
       .caption =
           fmt::format("The spectral r0 once each rule's first nodes are immune.{}",
                       result.caveat.empty() ? " Below the dotted line, outbreaks die out." : ""),
       .x = Chart::Axis{.label = "Nodes immunized"},
       .y = Chart::Axis{.label = "r0", .low = 0},
       .traces = budget_traces(output.table("budgets"), "r0"),
       .rules = {{.at = 1}}});
  output.charts.push_back(
      size_chart(plan, output, "outbreak", "Outbreak size against budget", "Nodes immunized"));
  return output;
}

Output report_influence(const Plan& plan, const Influence& found, const Contenders& strategies) {
  const Evaluation nothing{.size = {.mean = 0}, .interval = Interval{0, 0}};
  const Evaluation& reach = strategies.front().evaluations.back();
  Output output = strategies_output(plan, strategies, nothing, false);
  output.summary["guarantee"] = {{"ratio", found.ratio()},
                                 {"best_at_most", found.best_at_most},
                                 {"confidence", influence_confidence},
                                 {"samples", found.samples}};
  output.text = fmt::format(
      "Starting from {} reaches {} nodes{} on average{}.\n"
      "With {} confidence that is at least {} of what the best choice reaches.\n{}",
      counted(reach.budget, "node"), readable(reach.size.mean), horizon_aside(plan),
      interval_aside(reach.interval), percent(influence_confidence),
      percent(std::floor(100 * found.ratio()) / 100), standings_text(plan, strategies, false));
  output.charts.push_back(size_chart(plan, output, "reach", "Reach against budget", "Starts"));
  return output;
}

}  // namespace netspread
