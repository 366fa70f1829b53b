#include "simulate/engines/lanes/block_log.hpp"

#include <algorithm>
#include "simulate/run/event_log.hpp"

namespace netspread::lanes {

BlockLog::BlockLog(const Conditions& conditions, const Layout& layout, const Block& block,
                   Batch batch)
    : conditions_(conditions),
      plan_(conditions.plan),
      layout_(layout),
      block_(block),

      first_run_(batch.first) {
  for (std::uint32_t lane = 0; lane < std::min(batch.count, plan_.logged_runs - batch.first);
       ++lane) {
    logged_.set(lane);
    randoms_.emplace_back(plan_.seed, "log", batch.first + lane);
  }
  logs_.resize(randoms_.size());
  before_.assign(plan_.state_count(), std::vector<Word>(layout.node_at.size()));
  std::ranges::fill(before_[0], logged_);
}

void BlockLog::add(std::uint32_t lane, const Move& move) {
  check_log_size(plan_, ++events_);
  logs_[lane].push_back(move);
}

void BlockLog::add_step(std::uint32_t step, const Control& control) {
  for (const MoveList& list : block_.lists()) {
    for (std::size_t i = 0; i < list.moves.count; ++i) {
      control.check();
      const NodeId node = layout_.node_at[list.moves.nodes[i]];
      (list.moves.words[i] & logged_).for_each_lane([&](std::uint32_t lane) {
        const NodeId source =
            list.by_contact ? draw_source(node, list.from, list.to, lane) : no_node;
        add(lane, {static_cast<double>(step), node, source, list.from, list.to});
      });
    }
  }
  for (const auto& [from, to, by_contact, moves] : block_.lists()) {
    for (std::size_t i = 0; i < moves.count; ++i) {
      const NodeId place = moves.nodes[i];
      before_[from][place] = before_[from][place].without(moves.words[i]);
      before_[to][place] = before_[to][place] | moves.words[i];
    }
  }
}

void BlockLog::finish(Outcomes& outcomes) {
  count_logged(plan_, events_, outcomes);
  std::ranges::move(logs_, outcomes.logs.begin() + first_run_);
}

void BlockLog::list_tries(NodeId node, State from, std::uint32_t lane) {
  tries_.clear();
  double any = 0;
  for (const InducedTransition& transition : plan_.process.induced) {
    if (transition.from != from) continue;
    const Network& layer = *transition.network;
    const TemporalNetwork* times =
        layout_.step_contacts[transition.layer] ? &*plan_.temporal : nullptr;
    for (const NodeId source : layer.in()[node]) {
      if (!before_[transition.inducer][layout_.place_of[source]].has(lane)) continue;
      const ArcId arc = layer.out.arc_between(source, node);
      const double contacts =
          times != nullptr
              ? times->share_of_step(times->arc_of(transition.layer, arc), conditions_.step)
              : layer.weight(arc);
      const double chance =
          conditions_.chance(plan_.process.index_of(transition), source, node, arc, contacts, lane);
      any += (1 - any) * chance;
      if (chance > 0) tries_.push_back({source, transition.to, chance, any});
    }
  }
}

/// One of the tries that succeed, given that some try does.
const BlockLog::Try& BlockLog::draw_winner(Random& random) const {
  const double draw = random.uniform() * tries_.back().first_by_here;
  auto winner = std::ranges::upper_bound(tries_.begin(), tries_.end() - 1, draw, std::less(),
                                         &Try::first_by_here);
  std::uint32_t successes = 1;
  for (auto later = winner + 1; later != tries_.end(); ++later) {
    if (random.bernoulli(later->chance) && random.below(++successes) == 0) winner = later;
  }
  return *winner;
}

/// A move that is rare takes many draws, but is met as rarely.
NodeId BlockLog::draw_source(NodeId node, State from, State to, std::uint32_t lane) {
  list_tries(node, from, lane);
  const BranchArrivals& branches =
      plan_.policies.effects.branches(plan_.process, conditions_.held(node, lane));
  while (true) {
    const Try& winner = draw_winner(randoms_[lane]);
    if ((is_branch(winner.to)
             ? draw_arrival(branches[winner.to - first_branch], node, randoms_[lane])
             : winner.to) == to)
      return winner.source;
  }
}

}  // namespace netspread::lanes
