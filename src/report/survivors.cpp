#include "report/survivors.hpp"

#include "base/text.hpp"
#include "infer/draw_batches.hpp"
#include "report/simulation.hpp"

namespace netspread {

Json survivors_json(const Plan& plan, const Table& runs) {
  const double nodes = plan.network().node_count();
  Numbers alive = runs.numbers("D");
  for (double& count : alive) count = nodes - count;
  const Statistics spread = DrawBatches(plan).statistics(std::move(alive));
  Json survivors = statistics_json(spread);
  survivors["share"] = spread.mean / nodes;
  survivors["variance"] = spread.sd * spread.sd;
  return survivors;
}

std::string survivors_answer(const Json& survivors) {
  return fmt::format(
      "On average {} nodes survive, {} of the network; the variance over runs is {}.\n",
      readable(survivors["mean"]), percent(survivors["share"]), readable(survivors["variance"]));
}

Table survivors_table(const Network& network, const std::vector<bool>& alive) {
  TextList sources;
  TextList targets;
  const auto add = [&](NodeId source, std::string_view target) {
    sources.push_back(network.labels[source]);
    targets.push_back(target);
  };
  for (NodeId node = 0; node < alive.size(); ++node) {
    if (!alive[node]) continue;
    bool alone = true;
    for (const NodeId other : network.out[node]) {
      alone = alone && !alive[other];
      if (alive[other] && node < other) add(node, network.labels[other]);
    }
    if (alone) add(node, "");
  }
  Table table{"survivors"};
  table.add("source", std::move(sources));
  table.add("target", std::move(targets));
  return table;
}

}  // namespace netspread
