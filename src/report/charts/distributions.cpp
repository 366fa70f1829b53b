// The charts of `info` and `compare`.
#include <filesystem>

#include "report/charts/charts.hpp"
#include "report/charts/common.hpp"
#include "report/page/markup.hpp"

namespace netspread {
namespace {

/// The share of the nodes with each degree, or with at least that degree.
Chart::Trace degree_trace(const Table& table, const std::string& column, bool at_least) {
  const Numbers degrees = table.numbers("degree"), counts = table.numbers(column);
  double all = 0;
  for (const double count : counts) all += count;
  Chart::Trace trace{.style = Chart::Style::points};
  double left = all;
  for (std::size_t row = 0; row < counts.size(); left -= counts[row++]) {
    if (counts[row] == 0) continue;
    trace.x.push_back(degrees[row]);
    trace.y.push_back(100 * (at_least ? left : counts[row]) / all);
  }
  return trace;
}

Chart degree_chart(const Output& output, bool at_least) {
  const Table& table = output.table("degrees");
  const bool log = output.summary["degree"]["max"] >
                   (at_least ? 0 : 8 * output.summary["degree"]["mean"].get<double>() + 20);
  Chart chart{
      at_least ? "tail" : "degrees",
      at_least ? "The tail of the degrees" : "The degree distribution",
      at_least ? "On these log axes, a power law is a straight line."
               : "A dot for each degree that occurs.",
      Chart::Axis{"degree", log},
      Chart::Axis{at_least ? "nodes of at least this degree (%)" : "share of nodes (%)", log},
      {degree_trace(table, "nodes", at_least)}};
  if (!log) chart.y.low = 0;
  if (log && table.numbers("degree")[0] == 0) chart.caption += " Log axes can't show degree 0.";
  if (output.summary["network"]["directed"] == true) {
    chart.traces.push_back(degree_trace(table, "nodes_by_in_degree", at_least));
    chart.traces[0].name = "out";
    chart.traces[1].name = "in";
  }
  return chart;
}

/// A cumulative distribution rises in steps.
Chart::Trace staircase(std::string name, const Numbers& values, const Numbers& shares) {
  Chart::Trace trace{std::move(name)};
  for (std::size_t i = 0; i < values.size(); ++i) {
    trace.x.insert(trace.x.end(), 2, values[i]);
    trace.y.insert(trace.y.end(), {i == 0 ? 0 : 100 * shares[i - 1], 100 * shares[i]});
  }
  return trace;
}

}  // namespace

void network_pictures(const Output& output, Pictures& pictures, Control& /*control*/) {
  pictures.charts.push_back(degree_chart(output, false));
  if (output.table("degrees").rows() > 2) pictures.charts.push_back(degree_chart(output, true));
}

Illustrator comparison_pictures(Numbers first, Numbers second) {
  return [first = std::move(first), second = std::move(second)](const Output& output,
                                                                Pictures& pictures, Control&) {
    const Json& summary = output.summary;
    const Table& table = output.table("distributions");
    const Numbers values = table.numbers("value");
    const std::string outcome =
        (summary["share"] == true ? "share of " : "") + summary["outcome"].get<std::string>();
    Chart plain{"distributions",
                "The two distributions",
                "Over the runs of each result, in the same bins.",
                {outcome},
                {"share of runs (%)"}};
    Chart summed{"cumulative",
                 "The two cumulative distributions",
                 "The test of the whole distributions measures the widest upright gap.",
                 {outcome},
                 {"runs with at most this (%)", false, 0, 100}};
    for (const std::string key : {"first", "second"}) {
      const std::string name =
          std::filesystem::path(summary[key]["name"].get<std::string>()).filename();
      const std::string label = name.empty() || name == key ? key : key + ": " + clipped(name, 40);
      plain.traces.push_back(
          histogram_trace(label, key == "first" ? first : second, bin_edges(values)));
      summed.traces.push_back(staircase(label, values, table.numbers(key)));
    }
    pictures.charts.push_back(std::move(plain));
    pictures.charts.push_back(std::move(summed));
  };
}

}  // namespace netspread
