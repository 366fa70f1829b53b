#include "simulate/engines/lanes/block.hpp"

namespace netspread::lanes {

Block::Block(const Plan& plan, const Layout& layout)
    : plan_(plan),
      layout_(layout),
      generator_(Random(0, "")),
      words_(plan.state_count()),
      snapshots_(plan.state_count()),
      occupied_(plan.state_count(), NodeSet(layout.in.node_count())),
      reached_(layout.in.node_count()),
      list_(layout.in.node_count()),
      heard_(layout.pick_chances.size()),
      turned_(layout.in.node_count()) {
  const NodeId size = layout.in.node_count();
  if (plan.process.model.dynamics == Dynamics::linear_threshold)
    reactions_.push_back({0, 1, Moves(size)});
  for (const auto& chances : layout.induced) {
    const InducedTransition& transition = *chances.transition;
    reactions_.push_back({transition.from, transition.to, Moves(size)});
    for (const InducedTransition& other : plan.process.induced) {
      if (other.from == transition.inducer) snapshots_[transition.inducer].resize(size);
    }
  }
  for (const auto& chances : layout.spontaneous) {
    reactions_.push_back({chances.transition->from, chances.transition->to, Moves(size)});
  }
  for (const Sojourn& sojourn : plan.process.sojourns) {
    countdowns_.emplace_back(sojourn, size);
    reactions_.push_back({sojourn.from, sojourn.to, Moves(size)});
  }
}

void Block::start(const Random& random, std::uint32_t runs, const Control& control) {
  const NodeId size = layout_.in.node_count();
  const Word lanes = Word::first_lanes(runs);
  generator_ = VectorGenerator(random);
  for (std::vector<Word>& words : words_) {
    control.check();
    words.assign(size, Word{});
  }
  for (NodeId place = 0; place < size; ++place) {
    words_[plan_.starts.fixed[layout_.node_at[place]]][place] = lanes;
  }
  draw_starts(runs);
  first_step_ = true;
  if (!heard_.empty())
    pick_neighbours(layout_.in, layout_.pick_chances.data(), generator_, heard_.data());
  ever_.assign(size, Word{});
  for (const State state : states_below(words_.size())) {
    control.check();
    occupied_[state].clear();
    for (NodeId place = 0; place < size; ++place) {
      if (!words_[state][place].any()) continue;
      occupied_[state].insert(place);
      if (plan_.process.model.infected(state)) ever_[place] = ever_[place] | words_[state][place];
    }
  }
  for (Countdown& countdown : countdowns_) {
    const Pass pass = pass_over(countdown.sojourn().from);
    for (const NodeId place : pass.nodes)
      countdown.wind(place, pass.from[place], generator_.scalar);
  }
}

void Block::draw_starts(std::uint32_t runs) {
  for (std::uint32_t lane = 0; lane < runs; ++lane) {
    plan_.starts.draw(generator_.scalar, [&](NodeId node, State state) {
      const NodeId place = layout_.place_of[node];
      if (!words_[0][place].has(lane)) return false;
      words_[0][place].flip(lane);
      words_[state][place].set(lane);
      return true;
    });
  }
}

/// While sources are few, marking their neighbours is cheaper than asking every node.
std::span<const NodeId> Block::within_reach(State from, std::span<const NodeSet* const> sources) {
  const Adjacency& out = layout_.out();
  std::int64_t budget = out.arc_count() / 3;
  for (const NodeSet* set : sources) {
    const bool few =
        set->for_each_while([&](NodeId source) { return (budget -= out.degree(source)) >= 0; });
    if (!few) return occupied_[from].list(list_);
  }
  reached_.clear();
  for (const NodeSet* set : sources) {
    for (const NodeId source : set->list(list_)) {
      for (const NodeId target : out[source]) reached_.insert(target);
    }
  }
  reached_.keep_those_in(occupied_[from]);
  return reached_.list(list_);
}

/// Tries the contacts that lead out of one state.
void Block::try_induced_from(std::size_t first, std::size_t count) {
  const auto induced = std::span(layout_.induced).subspan(first, count);
  const State from = induced[0].transition->from;
  sources_.clear();
  for (const auto& chances : induced) sources_.push_back(&occupied_[chances.transition->inducer]);
  const Pass pass{within_reach(from, sources_), words_[from].data(), generator_};
  forces_.clear();
  for (const auto& [transition, by_place, by_arc] : induced) {
    const auto& by = snapshots_[transition->inducer].empty() ? words_[transition->inducer]
                                                             : snapshots_[transition->inducer];
    forces_.push_back({&layout_.in, by.data(), &by_place, by_arc.empty() ? nullptr : by_arc.data(),
                       &reactions_[first + forces_.size()].moves});
  }
  if (plan_.process.has_competing(from)) return try_competing(pass, forces_);
  for (const Force& force : forces_) try_induced(pass, force);
}

/// After the first step, a node can turn only if a neighbour has just done so.
void Block::try_thresholds() {
  const NodeSet* const turned = &turned_;
  const bool first = std::exchange(first_step_, false);
  const Pass pass{first ? occupied_[0].list(list_) : within_reach(0, {&turned, 1}),
                  words_[0].data(), generator_};
  Moves& moves = reactions_[0].moves;
  const Force force{.in = &layout_.in, .by = words_[1].data(), .moves = &moves};
  if (layout_.neighbours_needed.empty()) {
    follow_picks(pass, force, heard_.data());
  } else {
    follow_counts(pass, force, layout_.neighbours_needed.data());
  }
  turned_.clear();
  for (std::size_t i = 0; i < moves.count; ++i) turned_.insert(moves.nodes[i]);
}

Word Block::propose(const Control& control) {
  generator_.possible = {};
  for (Reaction& reaction : reactions_) reaction.moves.count = 0;
  for (const State state : states_below(words_.size())) {
    if (!snapshots_[state].empty()) snapshots_[state] = words_[state];
  }
  if (plan_.process.model.dynamics == Dynamics::linear_threshold) try_thresholds();
  std::size_t next = 0;
  while (next < layout_.induced.size()) {
    control.check();
    const std::size_t first = next;
    while (next < layout_.induced.size() && reactions_[next].from == reactions_[first].from) ++next;
    try_induced_from(first, next - first);
  }
  for (const auto& [transition, by_place] : layout_.spontaneous) {
    try_spontaneous(pass_over(transition->from), by_place, reactions_[next++].moves);
  }
  for (Countdown& countdown : countdowns_) {
    countdown.tick(pass_over(countdown.sojourn().from), reactions_[next++].moves);
  }
  return generator_.possible;
}

void Block::apply() {
  const Model& model = plan_.process.model;
  for (const auto& [from, to, moves] : reactions_) {
    settle(moves, {words_[from].data(), occupied_[from].blocks()},
           {words_[to].data(), occupied_[to].blocks()},
           model.infected(to) && !model.infected(from) ? ever_.data() : nullptr);
    for (Countdown& countdown : countdowns_) {
      for (std::size_t i = 0; countdown.sojourn().from == to && i < moves.count; ++i) {
        countdown.wind(moves.nodes[i], moves.words[i], generator_.scalar);
      }
    }
  }
}

}  // namespace netspread::lanes
