#include "report/spreading_power.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "network/measures/measures.hpp"
#include "report/page/palette.hpp"

namespace netspread {
namespace {

/// Those that were tried, the strongest first.
std::vector<NodeId> ranked_spreaders(const Numbers& sizes) {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < sizes.size(); ++node) {
    if (!std::isnan(sizes[node])) nodes.push_back(node);
  }
  std::ranges::stable_sort(nodes, std::greater(), [&](NodeId node) { return sizes[node]; });
  return nodes;
}

std::string spreaders_text(const Plan& plan, const SpreadingPower& power,
                           std::span<const NodeId> ranked, const Json& found) {
  const auto error = [](double value) { return std::isnan(value) ? "" : readable(value); };
  std::vector<std::vector<std::string>> rows = {
      {"Spreading power", "mean outbreak", "+- se", "major"}};
  for (const NodeId node : ranked.first(std::min<std::size_t>(ranked.size(), 5))) {
    rows.push_back({quote(plan.network().labels[node]), readable(power.mean_outbreak[node]),
                    error(power.mean_outbreak_se[node]), percent(power.p_major[node])});
  }
  return fmt::format(
      "\nEach of {} was the start of {}, by {}; the figures above are for a random one.\n"
      "Their mean outbreaks range from {} to {}. The order of close ones may be noise.\n\n{}",
      counted(ranked.size(), "node"), counted(plan.runs, "run"), found["method"].get<std::string>(),
      readable(found["lowest"]), readable(found["highest"]), aligned(rows));
}

/// The nodes of one value of a measure, or of a narrow range of high ones, make one point.
Chart power_chart(std::string name, const std::string& label, const Numbers& measures,
                  const Numbers& sizes, std::span<const NodeId> ranked) {
  std::map<double, std::vector<NodeId>> bins;
  for (const NodeId node : ranked)
    bins[std::floor(std::log1p(measures[node]) * 16)].push_back(node);
  Chart::Trace trace{.style = Chart::Style::points, .colour = hue::red};
  for (const auto& [bin, nodes] : bins) {
    double measure = 0, size = 0;
    for (const NodeId node : nodes) {
      measure += measures[node];
      size += sizes[node];
    }
    trace.x.push_back(measure / static_cast<double>(nodes.size()));
    trace.y.push_back(size / static_cast<double>(nodes.size()));
    trace.high.push_back(sizes[nodes[nodes.size() / 20]]);
    trace.low.push_back(sizes[nodes[nodes.size() - 1 - nodes.size() / 20]]);
  }
  const bool wide = trace.x.front() > 0 && trace.x.back() > 50 * trace.x.front();
  return {
      std::move(name),
      "Spreading power against " + label,
      fmt::format("A point is the mean over the nodes of about that {}. Whiskers hold the middle "
                  "90% of their own means, noise included.",
                  label),
      Chart::Axis{label, wide},
      Chart::Axis{"mean outbreak from the node"},
      {std::move(trace)}};
}

}  // namespace

void report_spreading_power(const Plan& plan, const SpreadingPower& power, Context& context,
                            Output& output) {
  const Numbers& sizes = power.mean_outbreak;
  const std::vector<NodeId> ranked = ranked_spreaders(sizes);
  double sum = 0;
  for (const NodeId node : ranked) sum += sizes[node];
  const Json& found = output.summary["spreading_power"] = {
      {"method", power.by_percolation ? "percolation" : "simulation"},
      {"nodes", ranked.size()},
      {"mean", sum / static_cast<double>(ranked.size())},
      {"lowest", sizes[ranked.back()]},
      {"highest", sizes[ranked.front()]}};
  const auto table = std::ranges::find(output.tables, "nodes", &Table::name);
  if (table == output.tables.end()) return;
  const Numbers& degrees = measure(plan.network(), "degree", context);
  const Numbers& cores = measure(plan.network(), "k-core", context);
  table->add("mean_outbreak", sizes);
  table->add("mean_outbreak_se", power.mean_outbreak_se);
  table->add("major_probability", power.p_major);
  table->add("major_probability_se", power.p_major_se);
  table->add("degree", degrees);
  table->add("k_core", cores);
  output.text += spreaders_text(plan, power, ranked, found);
  output.charts.push_back(power_chart("power_degree", "degree", degrees, sizes, ranked));
  output.charts.push_back(power_chart("power_core", "k-core", cores, sizes, ranked));
}

}  // namespace netspread
