#include "report/segregation.hpp"

#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/theory_words.hpp"

namespace netspread {
namespace {

using PathPoint = Segregation::Point;

Json path_point_json(const PathPoint& point) {
  return {{"swaps", point.swaps}, {"q", point.q},         {"inside", point.inside},
          {"r0", point.r0},       {"lower", point.lower}, {"upper", point.upper}};
}

Table segregation_table(const std::vector<PathPoint>& path) {
  Table table{"path"};
  const auto add = [&](const char* name, auto list, auto member) {
    for (const PathPoint& point : path) list.push_back(point.*member);
    table.add(name, std::move(list));
  };
  add("attempts", Integers(), &PathPoint::attempts);
  add("swaps", Integers(), &PathPoint::swaps);
  add("q", Numbers(), &PathPoint::q);
  add("inside", Numbers(), &PathPoint::inside);
  add("r0", Numbers(), &PathPoint::r0);
  add("lower", Numbers(), &PathPoint::lower);
  add("upper", Numbers(), &PathPoint::upper);
  return table;
}

}  // namespace

Output report_segregation(const Process& process, const Segregation& segregation) {
  const std::vector<PathPoint>& path = segregation.path;
  Output output = output_about(process);
  output.summary["classes"] = segregation.classes;
  output.summary["start"] = path_point_json(path.front());
  output.summary["end"] = path_point_json(path.back());
  Table nodes{"nodes"};
  nodes.add("node", process.network->labels);
  nodes.add("susceptibility", segregation.susceptibility);
  output.tables = {segregation_table(path), std::move(nodes)};

  WordRows rows = {{"Swaps", "q", "r0", "lower", "upper"}};
  const std::size_t shown = std::min<std::size_t>(path.size(), 9);
  for (std::size_t row = 0; row < shown; ++row) {
    const PathPoint& point = path[row * (path.size() - 1) / std::max<std::size_t>(shown - 1, 1)];
    rows.push_back({readable(static_cast<double>(point.swaps)), fmt::format("{:.3f}", point.q),
                    readable(point.r0), readable(point.lower), readable(point.upper)});
  }
  output.text = fmt::format(
      "As like nodes come together, q goes from {:.3f} to {:.3f}, and the mean-field r0 from {} to "
      "{}.\n\n{}, with {} classes of susceptibility.\n\n{}\nThe bounds are for a network without "
      "degree structure, in mean field; r0 on this one may lie outside them.\n",
      path.front().q, path.back().q, readable(path.front().r0), readable(path.back().r0),
      model_and_network(process), segregation.classes, aligned(rows));
  output.illustrate = segregation_pictures;
  return output;
}

}  // namespace netspread
