#include "simulate/statistics/tally.hpp"

#include <algorithm>
#include "base/huge_pages.hpp"

namespace netspread {

Tally::Tally(const Plan& plan)
    : series(plan.cell_count(), !plan.every_given,
             Series::most_points(std::max(plan.cell_count(), plan.cells_shown), plan.process.time)),
      ever_by_group(plan.groups.names.size()),
      width_(plan.state_count() + 1),
      nodes_(on_huge_pages<std::uint32_t>(
          plan.detail == Detail::nodes ? plan.network().node_count() * width_ : 0)) {
  if (plan.until) series.reach(plan.tick_from(*plan.until));
}

void Tally::merge(Tally other) {
  series.merge(std::move(other.series));
  for (std::size_t group = 0; group < ever_by_group.size(); ++group) {
    ever_by_group[group].merge(other.ever_by_group[group]);
  }
  for (std::size_t i = 0; i < nodes_.size(); ++i) nodes_[i] += other.nodes_[i];
}

void Tally::complete(const Plan& plan) {
  if (plan.detail != Detail::nodes) return;
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    const State start = plan.starts.fixed[node];
    if (plan.process.model.infected(start)) ever_infected(node) = plan.runs;
    std::uint32_t elsewhere = 0;
    for (const State state : states_below(plan.state_count())) {
      if (state != start) elsewhere += ended_in(node, state);
    }
    ended_in(node, start) = plan.runs - elsewhere;
  }
}

}  // namespace netspread
