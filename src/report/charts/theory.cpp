// The charts of `threshold`, `bounds`, `calibrate` and `segregate`.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/charts/common.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"

namespace netspread {
namespace {

Chart group_bars(std::string name, const Table& groups, const Numbers& values) {
  constexpr std::size_t most_shown = 20;
  std::vector<std::string> names;
  for (std::size_t row = 0; row < std::min(groups.rows(), most_shown); ++row) {
    names.push_back(clipped(groups.texts("group")[row], 40));
  }
  Numbers shown(values.data(), values.data() + names.size());
  Chart chart = bar_chart(std::move(name), std::move(names), std::move(shown));
  chart.y.label = "group";
  chart.caption = "Mean-field values.";
  if (groups.rows() > most_shown) {
    chart.caption +=
        fmt::format(" These are the first {} of {}.", most_shown, counted(groups.rows(), "group"));
  }
  return chart;
}

Chart stationary_chart(const Table& nodes) {
  const Numbers risks = nodes.numbers("stationary");
  return {"stationary",
          "Long-run risk across the nodes",
          "Mean-field values, from the whole network.",
          Chart::Axis{"chance of being infected"},
          Chart::Axis{"share of nodes (%)"},
          {histogram_trace("", risks, bin_edges(risks))}};
}

}  // namespace

void threshold_pictures(const Output& output, Pictures& pictures, Control& /*control*/) {
  const Table& estimates = output.table("estimates");
  const Numbers all = estimates.numbers("r0");
  std::vector<std::string> names;
  Numbers values;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (!std::isfinite(all[row])) continue;
    names.emplace_back(estimates.texts("estimate")[row]);
    values.push_back(all[row]);
  }
  if (!names.empty()) {
    Chart& chart = pictures.charts.emplace_back(bar_chart("estimates", names, values));
    chart.title = "Estimates of r0, side by side";
    chart.caption =
        "In mean field it can take off where r0 is above 1. The spectral value uses the whole "
        "network.";
    chart.x.label = "r0";
    chart.rules.push_back({"threshold", 1, true});
  }
  const Table& nodes = output.table("nodes");
  if (auto chart = highest_shares("leading", nodes.texts("node"), nodes.numbers("share"))) {
    chart->title = "The nodes that carry it";
    chart->caption = "Early spread gathers on these nodes.";
    chart->x.label = "share of the leading eigenvector (%)";
    chart->traces[0].colour = hue::red;
    pictures.charts.push_back(std::move(*chart));
  }
}

void hop_bounds_pictures(const Output& output, Pictures& pictures, Control& /*control*/) {
  using enum Chart::Style;
  const Table& table = output.table("hops");
  const Numbers lower = table.numbers("lower");
  Numbers hops;  // as positions on the axis
  Chart chart{"hops",
              "Bounds on the long-run risk, by hop",
              "Means over nodes, in mean field. The gap is how much the far network still matters.",
              {"hops known around each node"},
              {.label = "chance of being infected", .low = 0}};
  for (const double hop : table.numbers("hops")) {
    hops.push_back(hop - 1);
    chart.x.names.push_back(readable(hop));
  }
  chart.traces.push_back({"upper bound", marked, hops, table.numbers("upper"), {}, {}, hue::red});
  if (!std::isnan(lower[0]))
    chart.traces.push_back({"lower bound", marked, hops, lower, {}, {}, hue::blue});
  chart.traces.push_back({"whole network",
                          dashed,
                          {-0.5, hops.back() + 0.5},
                          Numbers(2, table.numbers("stationary")[0]),
                          {},
                          {},
                          hue::black});
  pictures.charts.push_back(std::move(chart));
  pictures.charts.push_back(stationary_chart(output.table("nodes")));
}

void window_pictures(const Output& output, Pictures& pictures, Control& /*control*/) {
  using enum Chart::Style;
  const Table& nodes = output.table("nodes");
  const Numbers degrees = nodes.numbers("degree"), risks = nodes.numbers("stationary");
  const Numbers inside = nodes.numbers("in_window");
  Chart chart{
      "window",
      "Long-run risk against degree",
      "A dot is a node, in mean field; a large network shows a sample of each kind.",
      Chart::Axis{"degree", std::ranges::min(degrees) > 0 && std::ranges::max(degrees) > 50},
      Chart::Axis{"chance of being infected"},
      {{"degree outside the window", points, {}, {}, {}, {}, hue::red},
       {"within it", points, {}, {}, {}, {}, hue::blue}}};
  for (std::size_t node = 0; node < degrees.size(); ++node) {
    Chart::Trace& trace = chart.traces[inside[node] > 0 ? 1 : 0];
    trace.x.push_back(degrees[node]);
    trace.y.push_back(risks[node]);
  }
  pictures.charts.push_back(std::move(chart));
  pictures.charts.push_back(stationary_chart(nodes));
}

void calibration_pictures(const Output& output, Pictures& pictures, Control& /*control*/) {
  const Table& groups = output.table("groups");
  Chart found = group_bars("susceptibility", groups, groups.numbers("susceptibility"));
  found.title = "The susceptibility that each group needs";
  found.x.label = "susceptibility";
  Chart shares = group_bars("shares", groups, scaled_by(groups.numbers("target"), 100));
  shares.title = "Infected shares, wanted and achieved";
  shares.x.label = "infected in the long run (% of the group)";
  shares.traces.push_back(
      group_bars("", groups, scaled_by(groups.numbers("achieved"), 100)).traces[0]);
  shares.traces[0].name = "wanted";
  shares.traces[0].colour = hue::grey;
  shares.traces[1].name = "achieved";
  pictures.charts.push_back(std::move(found));
  pictures.charts.push_back(std::move(shares));
  pictures.charts.push_back(stationary_chart(output.table("nodes")));
}

void segregation_pictures(const Output& output, Pictures& pictures, Control& /*control*/) {
  using enum Chart::Style;
  const Table& path = output.table("path");
  const Numbers q = path.numbers("q"), lower = path.numbers("lower"), upper = path.numbers("upper");
  pictures.charts.push_back(
      {"segregation",
       "r0 against segregation",
       "Mean-field values. The bounds are for a network without degree structure, so r0 may lie "
       "outside them.",
       Chart::Axis{"q, the assortativity by class"},
       Chart::Axis{"r0"},
       {{"r0", q.size() > 40 ? line : marked, q, path.numbers("r0"), {}, {}, hue::black},
        {"upper bound", dashed, q, upper, {}, {}, hue::red},
        {"lower bound", dashed, q, lower, {}, {}, hue::blue}}});
}

}  // namespace netspread
