#include "report/bounds.hpp"

#include <map>
#include <numeric>
#include <tuple>

#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/theory_words.hpp"

namespace netspread {
namespace {

double mean_over_nodes(const std::vector<double>& values) {
  if (values.empty()) return NAN;
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Table mean_bounds_table(const HopBounds& bounds) {
  Integers hops;
  Numbers lower, upper, gap, arcs;
  for (const HopBounds::Hop& hop : bounds.hops) {
    hops.push_back(std::ssize(hops) + 1);
    lower.push_back(mean_over_nodes(hop.lower));
    upper.push_back(mean_over_nodes(hop.upper));
    gap.push_back(upper.back() - lower.back());
    arcs.push_back(mean_over_nodes(hop.arcs));
  }
  Table table{"hops"};
  table.add("hops", hops);
  table.add("lower", lower);
  table.add("stationary", Numbers(hops.size(), mean_over_nodes(bounds.stationary)));
  table.add("upper", upper);
  table.add("gap", gap);
  table.add("arcs", arcs);
  return table;
}

Table node_bounds_table(const Network& network, const HopBounds& bounds) {
  Table table{"nodes"};
  table.add("node", labels_of(network, bounds.nodes));
  table.add("stationary", bounds.stationary);
  std::size_t hops = 0;
  for (const HopBounds::Hop& hop : bounds.hops) {
    const std::string suffix = std::to_string(++hops);
    if (!hop.lower.empty()) table.add("lower_" + suffix, hop.lower);
    table.add("upper_" + suffix, hop.upper);
    table.add("arcs_" + suffix, Integers(hop.arcs.begin(), hop.arcs.end()));
  }
  return table;
}

std::string chosen_nodes_text(const Network& network, const HopBounds& bounds) {
  const HopBounds::Hop& last = bounds.hops.back();
  WordRows rows = {{"Node", "lower", "stationary", "upper", "arcs"}};
  for (std::size_t i = 0; i < bounds.nodes.size(); ++i) {
    rows.push_back(
        {quote(network.labels[bounds.nodes[i]]), last.lower.empty() ? "-" : readable(last.lower[i]),
         readable(bounds.stationary[i]), readable(last.upper[i]), readable(last.arcs[i])});
  }
  return aligned_head(std::move(rows));
}

/// One entry for each distinct window, in the order of their first nodes.
Json distinct_windows(const DegreeWindows& windows, const TextList& profiles) {
  constexpr std::size_t most_listed = 100;
  std::map<std::tuple<std::string_view, double, double>, std::size_t> places;
  Json list = Json::array();
  for (NodeId node = 0; node < profiles.size(); ++node) {
    const auto [place, fresh] =
        places.try_emplace({profiles[node], windows.least[node], windows.most[node]}, list.size());
    if (places.size() > most_listed) return Json::array();
    if (fresh) {
      list.push_back({{"group", std::string(profiles[node])},
                      {"low", number_or_null(windows.least[node])},
                      {"high", number_or_null(windows.most[node])},
                      {"nodes", 0},
                      {"outside", 0}});
    }
    Json& entry = list[place->second];
    entry["nodes"] = entry["nodes"].get<NodeId>() + 1;
    if (!windows.in_window[node]) entry["outside"] = entry["outside"].get<NodeId>() + 1;
  }
  return list;
}

Table node_windows_table(const Network& network, const DegreeWindows& windows,
                         const TextList& profiles) {
  const auto finite = [](Numbers values) {
    for (double& value : values) value = std::isinf(value) ? NAN : value;
    return values;
  };
  Table table{"nodes"};
  table.add("node", network.labels);
  table.add("group", profiles);
  table.add("degree", windows.degree);
  table.add("window_low", finite(windows.least));
  table.add("window_high", finite(windows.most));
  table.add("in_window", Integers(windows.in_window.begin(), windows.in_window.end()));
  table.add("stationary", windows.stationary);
  table.add("in_range", Integers(windows.in_range.begin(), windows.in_range.end()));
  return table;
}

}  // namespace

Output report_hop_bounds(const Process& process, const HopBounds& bounds) {
  const Network& network = *process.network;
  Output output = output_about(process);
  output.tables.push_back(mean_bounds_table(bounds));
  output.tables.push_back(node_bounds_table(network, bounds));
  const double stationary = mean_over_nodes(bounds.stationary);
  output.summary["chosen_nodes"] = bounds.nodes.size();
  output.summary["stationary"] = stationary;
  WordRows rows = {{"Hops", "lower", "upper", "gap", "arcs"}};
  for (std::size_t hop = 0; hop < bounds.hops.size(); ++hop) {
    Json entry = {{"hops", hop + 1}};
    rows.push_back({std::to_string(hop + 1)});
    for (const char* key : {"lower", "upper", "gap", "arcs"}) {
      const double value = output.table("hops").numbers(key)[hop];
      entry[key] = number_or_null(value);
      rows.back().push_back(readable(value));
    }
    output.summary["hops"].push_back(entry);
  }
  const std::vector<std::string>& last = rows.back();
  output.text = fmt::format(
      "Within {}, a node's long-run chance of being infected is on average {} {}.\n"
      "From the whole network it is {}. These are mean-field values.\n\n{}: means over {}.\n\n{}",
      counted(bounds.hops.size(), "hop"),
      bounds.hops[0].lower.empty() ? "at most" : "between " + last[1] + " and", last[2],
      readable(stationary), model_and_network(process), counted(bounds.nodes.size(), "node"),
      aligned(rows));
  if (bounds.nodes.size() < network.node_count())
    output.text += '\n' + chosen_nodes_text(network, bounds);
  output.illustrate = hop_bounds_pictures;
  return output;
}

Output report_windows(const Process& process, const DegreeWindows& windows,
                      const TextList& profiles) {
  const Network& network = *process.network;
  const auto outside = std::count(windows.in_window.begin(), windows.in_window.end(), false);
  const auto in_range = std::count(windows.in_range.begin(), windows.in_range.end(), true);
  Output output = output_about(process);
  output.tables.push_back(node_windows_table(network, windows, profiles));
  Json& summary = output.summary;
  summary["stationary"] = mean_over_nodes(windows.stationary);
  summary["windows"] = distinct_windows(windows, profiles);
  summary["outside"] = outside;
  summary["in_range"] = static_cast<double>(in_range) / network.node_count();

  output.text =
      outside > 0 ? fmt::format("The range can't hold for all: the degree window leaves out {}.\n",
                                counted(outside, "node"))
                  : "Every degree is within its window, which is necessary but not sufficient.\n";
  output.text += fmt::format("Solved in mean field, {} of the nodes lie in the range.\n\n{}.\n",
                             percent(summary["in_range"]), model_and_network(process));
  WordRows rows = {{"Group", "degree above", "and below", "nodes", "outside"}};
  const auto end = [](const Json& value) { return value.is_null() ? "infinity" : readable(value); };
  for (const Json& window : summary["windows"]) {
    rows.push_back({quote(window["group"].get<std::string>()), end(window["low"]),
                    end(window["high"]), readable(window["nodes"]), readable(window["outside"])});
  }
  if (rows.size() > 1) output.text += '\n' + aligned_head(std::move(rows));
  std::vector<std::string> names;
  for (NodeId node = 0; node < network.node_count() && names.size() < 5; ++node) {
    if (windows.in_window[node]) continue;
    names.push_back(
        fmt::format("{} ({})", quote(network.labels[node]), readable(windows.degree[node])));
  }
  if (outside > 0)
    output.text += fmt::format("\nOutside, with their degrees: {}{}\n", join(names),
                               outside > 5 ? ", ..." : "");
  output.illustrate = window_pictures;
  return output;
}

}  // namespace netspread
