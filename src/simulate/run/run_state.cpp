#include "simulate/run/run_state.hpp"

#include <algorithm>
#include <cmath>

#include "base/huge_pages.hpp"

namespace netspread {

RunState::RunState(const Plan& plan)
    : census(plan, 1),
      plan_(plan),
      state_count_(plan.state_count()),
      nodes_(on_huge_pages<std::uint8_t>(plan.network().node_count())),
      moved_(std::make_unique_for_overwrite<NodeId[]>(nodes_.size() + 1)),
      infection_mask_(plan.detail == Detail::nodes ? UINT32_MAX : 0),
      infections_(
          std::make_unique_for_overwrite<Infection[]>((nodes_.size() & infection_mask_) + 1)) {
  const Model& model = plan.process.model;
  for (const State state : states_below(state_count_)) {
    if (model.infectious(state)) infectious_states_ |= 1U << state;
    marked_[state] = model.infected(state) ? state | infected_mark : state;
  }
  now_.ever.resize(plan.part_count());
  for (const NodeId node : plan.starts.fixed_in(~only(0))) move(node, plan.starts.fixed[node], 0);
  at_start_ = now_;
  census_at_start_ = census;
}

void RunState::start(Random& random) {
  for (const NodeId node : moved()) nodes_[node] = marked_[plan_.starts.fixed[node]];
  moved_count_ = 0;
  now_ = at_start_;
  census = *census_at_start_;
  row_ = {};
  plan_.starts.draw(random, [&](NodeId node, State state) {
    if ((*this)[node] != 0) return false;
    move(node, state, 0);
    return true;
  });
}

void RunState::finish(std::uint32_t run, double end_time, Tally& tally, Outcomes& outcomes) {
  row_.ever_infected = now_.ever[0];
  row_.end_time = end_time;
  outcomes.rows[run] = row_;
  outcomes.record_counts(plan_, run, census, 0);
  for (std::size_t group = 0; group < tally.ever_by_group.size(); ++group) {
    tally.ever_by_group[group].add(now_.ever[group + 1]);
  }
  if (plan_.detail != Detail::nodes) return;
  for (std::size_t i = 0; i < moved_count_; ++i) {
    if (i + 16 < moved_count_) __builtin_prefetch(&tally.ended_in(moved_[i + 16], 0));
    const NodeId node = moved_[i];
    const std::uint32_t infected = (nodes_[node] / infected_mark) & 1;
    ++tally.ended_in(node, (*this)[node]);
    tally.ever_infected(node) += infected;
  }
  const double quantum = plan_.time_quantum();
  for (std::size_t i = at_start_.ever[0]; i < now_.ever[0]; ++i) {
    tally.add_infection_time(infections_[i].node, std::llrint(infections_[i].time / quantum));
  }
}

}  // namespace netspread
