#include "report/comparison.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "decide/comparison.hpp"
#include "infer/draw_batches.hpp"
#include "report/charts/charts.hpp"
#include "report/simulation.hpp"

namespace netspread {
namespace {

constexpr std::array<const char*, 2> side_keys = {"first", "second"};

/// The 2-by-2 table holds the nodes that the outcome counts and the rest, in the mean run.
Json proportions_json(const Comparison& comparison, const Json& summary) {
  Json table = Json::array();
  for (const char* key : side_keys) {
    const double nodes = summary[key]["nodes"];
    const double count = summary[key]["mean"].get<double>() * (comparison.as_share ? nodes : 1);
    table.push_back({count, nodes - count});
  }
  const ProportionTest test = test_proportions(table[0][0], comparison.sides[0].nodes, table[1][0],
                                               comparison.sides[1].nodes);
  return {{"difference", test.difference}, {"half_width", test.half_width}, {"table", table}};
}

std::string difference_sentence(const Comparison& comparison, double difference,
                                const std::optional<Interval>& interval) {
  const std::string gap = fmt::format(
      "{}{} is {} {} in {} than in {}", comparison.as_share ? "the share of " : "",
      comparison.outcome, readable(std::abs(difference)), difference < 0 ? "lower" : "higher",
      quote(comparison.sides[0].name), quote(comparison.sides[1].name));
  if (!interval) {
    return fmt::format("Nothing can be concluded from a single run, though {}.\n", gap);
  }
  const bool differs = interval->low > 0 || interval->high < 0;
  const std::string draws = join(comparison.redrawn, " and the ");
  std::string verdict = differs ? "The means differ" : "These runs show no difference in the means";
  if (differs && !draws.empty()) {
    verdict = fmt::format(
        "These runs can't tell whether the scenarios differ, as each has its own draw of the "
        "{}.\nOn these two draws",
        draws);
  }
  return fmt::format("{}: on average {} ({}95% interval of the difference {} to {}).\n", verdict,
                     gap, comparison.is_paired ? "paired runs; " : "", readable(interval->low),
                     readable(interval->high));
}

std::string equivalence_sentence(const Comparison& comparison, Equivalence equivalence) {
  if (!comparison.margin) return "To ask whether they are equivalent, state a --margin.\n";
  const std::string margin = readable(*comparison.margin);
  if (equivalence == Equivalence::shown) {
    return fmt::format("The means are equivalent within the margin of {}.\n", margin);
  }
  if (equivalence == Equivalence::ruled_out) {
    return fmt::format("They are not equivalent: they differ by more than the margin of {}.\n",
                       margin);
  }
  return fmt::format("Equivalence within {} is undecided; more runs would narrow the interval.\n",
                     margin);
}

std::string distribution_sentence(const Comparison& comparison, const DistributionTest& test) {
  return fmt::format("{} whole distributions {} (Kolmogorov-Smirnov distance {:.3g}, p {}).\n",
                     comparison.redrawn.empty() ? "The" : "On these draws, the",
                     test.p_value < 0.05 ? "differ" : "can't be told apart", test.distance,
                     test.p_value < 1e-12 ? "< 1e-12" : fmt::format("= {:.2g}", test.p_value));
}

std::string sides_text(const Comparison& comparison, const Json& summary) {
  std::vector<std::vector<std::string>> rows = {
      {comparison.outcome, "nodes", "runs", "mean", "sd", "median", "5% to 95%"}};
  for (const char* key : side_keys) {
    const Json& side = summary[key];
    rows.push_back({quote(side["name"].get<std::string>()), readable(side["nodes"]),
                    readable(side["runs"]), readable(side["mean"]), readable(side["sd"]),
                    readable(side["median"]),
                    readable(side["q05"]) + " to " + readable(side["q95"])});
  }
  return '\n' + aligned(rows);
}

std::string proportions_text(const Comparison& comparison, const Json& proportions) {
  std::vector<std::vector<std::string>> rows = {
      {"Nodes in the mean run", comparison.outcome, "the rest"}};
  for (const std::size_t side : {0, 1}) {
    const Json& cells = proportions["table"][side];
    rows.push_back({quote(comparison.sides[side].name), readable(cells[0]), readable(cells[1])});
  }
  return fmt::format(
      "\n{}The difference of proportions is {:.4f} +- {:.4f}. That takes the nodes of "
      "an outbreak\nto be independent, so trust the interval over runs first.\n",
      aligned(rows), proportions["difference"].get<double>(),
      proportions["half_width"].get<double>());
}

/// The two cumulative distributions, at up to about 1,000 values of each.
Table distributions_table(const Comparison& comparison) {
  std::array<Numbers, 2> sorted = {comparison.sides[0].values, comparison.sides[1].values};
  Numbers points;
  for (Numbers& values : sorted) {
    std::sort(values.begin(), values.end());
    for (std::size_t i = 0; i < values.size(); i += 1 + values.size() / 1024)
      points.push_back(values[i]);
    points.push_back(values.back());
  }
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  Table table{"distributions"};
  table.add("value", points);
  for (const std::size_t side : {0, 1}) {
    const Numbers& values = sorted[side];
    Numbers shares = points;
    for (double& share : shares) {
      const auto at_most = std::upper_bound(values.begin(), values.end(), share) - values.begin();
      share = static_cast<double>(at_most) / static_cast<double>(values.size());
    }
    table.add(side_keys[side], std::move(shares));
  }
  return table;
}

}  // namespace

Output report_comparison(const Comparison& comparison) {
  Output output;
  Json& summary = output.summary;
  summary["outcome"] = comparison.outcome;
  summary["share"] = comparison.as_share;
  for (const std::size_t i : {0, 1}) {
    const auto& [name, nodes, values, batches] = comparison.sides[i];
    Json side = {{"name", name}, {"nodes", static_cast<NodeId>(nodes)}, {"runs", values.size()}};
    side.update(statistics_json(DrawBatches(batches).statistics(values)));
    summary[side_keys[i]] = side;
  }
  const auto& [first, second] = comparison.sides;
  const double difference =
      summary["first"]["mean"].get<double>() - summary["second"]["mean"].get<double>();
  const std::optional<Interval>& interval = comparison.interval;
  const DistributionTest& test = comparison.test;
  const Equivalence equivalence =
      comparison.margin ? judge_equivalence(interval, *comparison.margin) : Equivalence::undecided;
  summary["difference"] = difference;
  summary["interval"] = interval ? Json{interval->low, interval->high} : Json();
  summary["paired"] = comparison.is_paired;
  summary["redrawn"] = comparison.redrawn;
  summary["distance"] = test.distance;
  summary["p_value"] = test.p_value;
  summary["margin"] = comparison.margin ? Json(*comparison.margin) : Json();
  summary["equivalent"] =
      equivalence == Equivalence::undecided ? Json() : Json(equivalence == Equivalence::shown);
  summary["proportions"] = comparison.counts_nodes ? proportions_json(comparison, summary) : Json();

  output.text = difference_sentence(comparison, difference, interval) +
                distribution_sentence(comparison, test) +
                equivalence_sentence(comparison, equivalence) + sides_text(comparison, summary);
  if (comparison.counts_nodes) output.text += proportions_text(comparison, summary["proportions"]);
  output.tables.push_back(distributions_table(comparison));
  output.illustrate = comparison_pictures(first.values, second.values);
  return output;
}

}  // namespace netspread
