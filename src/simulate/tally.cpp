#include "simulate/tally.hpp"

#include "base/huge_pages.hpp"

namespace netspread {

Tally::Tally(const Plan& plan)
    : series(plan.cell_count(), !plan.every_given,
             plan.process.time == Time::discrete ? Series::most_steps : Series::most_samples),
      ever_by_group(plan.groups.names.size()),
      width_(plan.state_count() + 1),
      nodes_(on_huge_pages<std::uint32_t>(plan.network().node_count() * width_)) {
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
