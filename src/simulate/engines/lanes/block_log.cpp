#include "simulate/engines/lanes/block_log.hpp"

#include <algorithm>
#include "simulate/run/event_log.hpp"

namespace netspread::lanes {

BlockLog::BlockLog(const Plan& plan, const Layout& layout, const Block& block, Batch batch,
                   Outcomes& outcomes)
    : plan_(plan), layout_(layout), block_(block), outcomes_(outcomes), first_run_(batch.first) {
  for (std::uint32_t lane = 0; lane < std::min(batch.count, plan.logged_runs - batch.first);
       ++lane) {
    logged_.set(lane);
    randoms_.emplace_back(plan.seed, "log", batch.first + lane);
  }
  for (const State state : states_below(plan.state_count())) {
    before_.emplace_back(block.words(state).begin(), block.words(state).end());
    for (NodeId node = 0; state != 0 && node < layout.place_of.size(); ++node) {
      (before_[state][layout.place_of[node]] & logged_).for_each_lane([&](std::uint32_t lane) {
        add(lane, {0, node, no_node, 0, state});
      });
    }
  }
}

void BlockLog::add(std::uint32_t lane, const Move& move) {
  check_log_size(plan_, ++events_);
  outcomes_.logs[first_run_ + lane].push_back(move);
}

void BlockLog::add_step(std::uint32_t step, const Control& control) {
  const std::vector<Block::Reaction>& reactions = block_.reactions();
  for (std::size_t index = 0; index < reactions.size(); ++index) {
    const Block::Reaction& reaction = reactions[index];
    const bool by_contact = index < layout_.induced.size();
    for (std::size_t i = 0; i < reaction.moves.count; ++i) {
      control.check();
      const NodeId node = layout_.node_at[reaction.moves.nodes[i]];
      (reaction.moves.words[i] & logged_).for_each_lane([&](std::uint32_t lane) {
        const NodeId source = by_contact ? draw_source(node, reaction, lane) : no_node;
        add(lane, {static_cast<double>(step), node, source, reaction.from, reaction.to});
      });
    }
  }
  for (const auto& [from, to, moves] : reactions) {
    for (std::size_t i = 0; i < moves.count; ++i) {
      const NodeId place = moves.nodes[i];
      before_[from][place] = before_[from][place].without(moves.words[i]);
      before_[to][place] = before_[to][place] | moves.words[i];
    }
  }
}

void BlockLog::finish() {
  count_logged(plan_, events_, outcomes_);
}

void BlockLog::list_tries(NodeId node, State from, std::uint32_t lane) {
  const Network& network = plan_.network();
  tries_.clear();
  double any = 0;
  for (const InducedTransition& transition : plan_.process.induced) {
    if (transition.from != from) continue;
    const bool reads_arc = transition.shape() == Transmission::Shape::by_arc;
    for (const NodeId source : network.in()[node]) {
      if (!before_[transition.inducer][layout_.place_of[source]].has(lane)) continue;
      const ArcId arc = reads_arc ? network.out.arc_between(source, node) : 0;
      const double chance = transition.along(source, node, arc);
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
NodeId BlockLog::draw_source(NodeId node, const Block::Reaction& reaction, std::uint32_t lane) {
  list_tries(node, reaction.from, lane);
  while (true) {
    const Try& winner = draw_winner(randoms_[lane]);
    if (winner.to == reaction.to) return winner.source;
  }
}

}  // namespace netspread::lanes
