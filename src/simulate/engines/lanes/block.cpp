#include "simulate/engines/lanes/block.hpp"
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace netspread::lanes {

Block::Block(const Layout& layout, const Conditions& conditions, Census& census)
    : plan_(conditions.plan),
      layout_(layout),
      conditions_(conditions),
      generator_(Random(0, "")),
      population_(plan_.state_count(), layout.in.node_count()),
      taken_(layout.in.node_count()),
      list_(layout.in.node_count()) {
  const auto contact_list = [&](State from, State to) -> Moves& {
    return add_list(from, to, plan_.process.model.has_reactions());
  };
  contacts_.emplace(layout, conditions, population_, census, contact_list);
  const std::vector<StateTransitions> transitions = transitions_by_state(plan_.process);
  for (const State state : states_below(plan_.state_count())) {
    Exits exits{state, transitions[state].spontaneous};
    for (const SpontaneousTransition* transition : exits.transitions) {
      exits.lists.push_back(&add_list(state, transition->to, false));
      for (const auto& effect :
           plan_.policies.effects.on_spontaneous(plan_.process.index_of(*transition)))
        exits.statuses |= StatusSet{1} << effect.status;
    }
    if (contains(layout.timed_states, state)) {
      timers_.emplace_back(state, exits.transitions, exits.lists, layout,
                           plan_.until.value_or(HUGE_VAL));
    } else if (!exits.lists.empty()) {
      exits_.push_back(std::move(exits));
    }
  }
  for (const Sojourn& sojourn : plan_.process.sojourns)
    countdowns_.emplace_back(sojourn, layout, add_list(sojourn.from, sojourn.to, false));
  add_list(0, 0, false);
}

Moves& Block::add_list(State from, State to, bool by_contact) {
  MoveList& list =
      lists_.emplace_back(MoveList{from, to, by_contact, Moves(layout_.in.node_count())});
  if (!is_branch(to)) return list.moves;
  Fork fork{&list};
  for (const Arrival& arrival : plan_.process.branches[to - first_branch])
    fork.ways.push_back(&add_list(from, arrival.state, by_contact));
  forks_.push_back(std::move(fork));
  return list.moves;
}

void Block::start(const Random& random, std::uint32_t runs, const std::function<void()>& apply,
                  const Control& control) {
  const NodeId size = layout_.in.node_count();
  const Word lanes = Word::first_lanes(runs);
  generator_.restart(random);
  for (const State state : states_below(plan_.state_count())) {
    control.check();
    population_.words[state].assign(size, state == 0 ? lanes : Word{});
    population_.occupied[state].clear();
  }
  for (NodeId place = 0; place < size; ++place) population_.occupied[0].insert(place);
  ever_.assign(size, Word{});
  infection_steps_.assign(size, 0);
  frozen_.clear();
  for (Timers& timers : timers_) timers.clear();
  for (Countdown& countdown : countdowns_) countdown.clear();
  list_starts(runs, apply);
  contacts_->start(generator_);
  for (Countdown& countdown : countdowns_) {
    for (NodeId place = 0; countdown.sojourn().from == 0 && place < size; ++place)
      countdown.wind(place, population_.words[0][place], {}, generator_);
  }
  rescale(control);
}

void Block::list_starts(std::uint32_t runs, const std::function<void()>& apply) {
  const InitialConditions& starts = plan_.starts;
  for (std::vector<NodeId> left = starts.fixed_in(~only(0)); !left.empty();) {
    const State to = starts.fixed[left[0]];
    std::erase_if(left, [&](NodeId node) {
      if (starts.fixed[node] == to) take_out(layout_.place_of[node], Word::first_lanes(runs), 0);
      return starts.fixed[node] == to;
    });
    list_taken(0, to);
    apply();
  }
  std::size_t wanted = 0;
  for (const InitialConditions::Draw& draw : starts.draws) {
    const NodeSelector& selector = draw.selector;
    const std::size_t size = selector.candidates.size();
    wanted += selector.count;  // While that is within the size, no lane can fall short.
    if (!selector.chances && wanted <= size && selector.count >= 64 &&
        std::size_t{selector.count} * runs >= 2 * size) {
      draw_many_starts(selector, runs);
    } else {
      for (std::uint32_t lane = 0; lane < runs; ++lane) draw_starts(selector, lane);
    }
    list_taken(0, draw.state);
    apply();
  }
}

void Block::draw_starts(const NodeSelector& selector, std::uint32_t lane) {
  selector.draw(generator_.scalar, [&](NodeId node) {
    const NodeId place = layout_.place_of[node];
    if (!population_.words[0][place].has(lane)) return false;
    population_.words[0][place].flip(lane);
    taken_.add_lane(place, lane);
    return true;
  });
}

// Most are taken in all lanes at once, with a chance a little too low, and single draws make up
// each lane's count. All free nodes are treated alike, so the choice is uniform.
void Block::draw_many_starts(NodeSelector selector, std::uint32_t runs) {
  const NodeId count = selector.count;
  const double chance =
      (count - 2.5 * std::sqrt(count)) / static_cast<double>(selector.candidates.size());
  const Thinner<Word> thinner(Word::first_lanes(runs));
  std::vector<Word> words;
  words.reserve(selector.candidates.size());
  for (const NodeId node : selector.candidates)
    words.push_back(thinner.keep(chance, generator_.scalar) &
                    in_states(layout_.place_of[node], only(0)));
  std::array<std::uint32_t, lane_count> taken{};
  count_lanes(words, taken);
  Word over{};  // These begin again.
  for (std::uint32_t lane = 0; lane < runs; ++lane) over.set_if(lane, taken[lane] > count);
  for (std::size_t i = 0; i < words.size(); ++i)
    take_out(layout_.place_of[selector.candidates[i]], words[i].without(over), 0);
  for (std::uint32_t lane = 0; lane < runs; ++lane) {
    selector.count = over.has(lane) ? count : count - taken[lane];
    draw_starts(selector, lane);
  }
}

void Block::take_out(NodeId place, const Word& lanes, State from) {
  population_.words[from][place] = population_.words[from][place].without(lanes);
  taken_.add(place, lanes);
}

void Block::list_taken(State from, State to) {
  forget_moves();
  MoveList& list = lists_.back();
  list.from = from;
  list.to = to;
  taken_.take(taken_list_);
  for (const auto& [lanes, place] : taken_list_) list.moves.add(place, lanes);
}

Word Block::in_states(NodeId place, StateSet states) const {
  Word lanes{};
  for (; states != 0; states &= states - 1) {
    lanes = lanes | population_.words[std::countr_zero(states)][place];
    if (!frozen_.empty()) lanes = lanes | frozen_[std::countr_zero(states)][place];
  }
  return lanes;
}

void Block::rescale(const Control& control) {
  const Scalings& scalings = conditions_.scalings.now();
  scaled_.reset();
  generator_.drop_words();
  if (!scalings.empty()) scaled_ = layout_.probabilities_under(scalings, plan_.process, control);
}

void Block::try_exits_by_status(const Exits& exits, const Pass& pass) {
  for (const NodeId place : pass.nodes) {
    const NodeId node = layout_.node_at[place];
    std::vector<Word> leaving(exits.lists.size());
    conditions_.for_each_class(
        node, pass.from[place], exits.statuses, [&](const Word& all, StatusSet held) {
          Word lanes = all;
          double left = 1;
          for (std::size_t i = 0; i < leaving.size(); ++i) {
            const std::size_t index = plan_.process.index_of(*exits.transitions[i]);
            const double chance =
                exits.transitions[i]->value[node] *
                conditions_.scalings.now().of_spontaneous(index, node) *
                StatusEffects::factor(plan_.policies.effects.on_spontaneous(index), 0, held);
            if (chance == 0) continue;
            generator_.possible = generator_.possible | lanes;
            const Word taken =
                Thinner<Word>(lanes).keep(chance / std::max(left, chance), generator_.scalar);
            leaving[i] = leaving[i] | taken;
            lanes = lanes.without(taken);
            left -= chance;
          }
        });
    for (std::size_t i = 0; i < leaving.size(); ++i) {
      pass.from[place] = pass.from[place].without(leaving[i]);
      exits.lists[i]->add(place, leaving[i]);
    }
  }
}

void Block::try_exits(const Exits& exits) {
  const Pass pass = pass_over(exits.from);
  if (exits.statuses != 0 && (exits.statuses & conditions_.board->in_use()) != 0)
    return try_exits_by_status(exits, pass);
  const Probabilities& probabilities = scaled_ ? *scaled_ : layout_.probabilities;
  for (std::size_t i = 0; i < exits.lists.size(); ++i)
    try_spontaneous(pass, probabilities.spontaneous[plan_.process.index_of(*exits.transitions[i])],
                    *exits.lists[i]);
}

void Block::follow(const Fork& fork) {
  const StatusEffects& effects = plan_.policies.effects;
  Moves& moves = fork.list->moves;
  std::array<Word, max_states> arriving;
  for (std::size_t i = 0; i < moves.count; ++i) {
    const NodeId node = layout_.node_at[moves.nodes[i]];
    std::fill_n(arriving.begin(), fork.ways.size(), Word{});
    conditions_.for_each_class(
        node, moves.words[i], conditions_.board == nullptr ? 0 : effects.branch_statuses(),
        [&](const Word& all, StatusSet held) {
          Word lanes = all;
          const std::vector<Arrival>& arrivals =
              effects.branches(plan_.process, held)[fork.list->to - first_branch];
          for (std::size_t way = 0; lanes.any(); ++way) {
            double left = 0;
            for (const Arrival& later : std::span(arrivals).subspan(way))
              left += later.probability[node];
            const Word taken = Thinner<Word>(lanes).keep(arrivals[way].probability[node] / left,
                                                         generator_.scalar);
            arriving[way] = arriving[way] | taken;
            lanes = lanes.without(taken);
          }
        });
    for (std::size_t way = 0; way < fork.ways.size(); ++way)
      fork.ways[way]->add(moves.nodes[i], arriving[way]);
  }
  moves.count = 0;
}

Word Block::propose(const Control& control) {
  generator_.possible = {};
  forget_moves();
  contacts_->propose(scaled_ ? *scaled_ : layout_.probabilities, generator_, control);
  for (const Exits& exits : exits_) try_exits(exits);
  for (Timers& timers : timers_)
    timers.ring(conditions_.step, population_.words[timers.from].data(), generator_.scalar);
  for (Countdown& countdown : countdowns_) countdown.tick(pass_over(countdown.sojourn().from));
  for (const Fork& fork : forks_) follow(fork);
  return generator_.possible;
}

void Block::apply(std::uint32_t step) {
  const Model& model = plan_.process.model;
  auto& [words, occupied] = population_;
  for (const auto& [from, to, by_contact, moves] : lists_) {
    if (moves.count == 0) continue;
    const bool infects = model.infected(to) && !model.infected(from);
    settle(moves, {words[from].data(), occupied[from].blocks()},
           {words[to].data(), occupied[to].blocks()},
           infects ? Infections{ever_.data(), infection_steps_.data(), step} : Infections());
  }
  for (Countdown& countdown : countdowns_) {
    const State state = countdown.sojourn().from;
    for_each_move_into(state, [&](NodeId place, const Word& lanes) {
      countdown.wind(place, lanes, words[state][place], generator_);
    });
  }
  for (Timers& timers : timers_) {
    for_each_move_into(timers.from, [&](NodeId place, const Word& lanes) {
      timers.wind(place, lanes, step, generator_.scalar);
    });
  }
}

double Block::next_move_from(std::uint32_t step) const {
  double next = contacts_->next_from(step);
  for (const Timers& timers : timers_) next = std::min(next, timers.next());
  return next;
}

void Block::redraw() {
  for (const State state : states_below(plan_.state_count())) {
    const std::vector<Word>& words = population_.words[state];
    population_.occupied[state].clear();
    std::uint64_t* blocks = population_.occupied[state].blocks();
    for (NodeId place = 0; place < words.size(); ++place)
      blocks[place / 64] |= std::uint64_t{words[place].any()} << (place % 64);
  }
  for (Countdown& countdown : countdowns_) countdown.clear();
  for (Timers& timers : timers_) {  // They have no memory, and so can be drawn afresh.
    timers.clear();
    const Pass pass = pass_over(timers.from);
    for (const NodeId place : pass.nodes)
      timers.wind(place, pass.from[place], conditions_.step, generator_.scalar);
  }
}

void Block::freeze(const Word& lanes) {
  if (frozen_.empty()) frozen_.assign(plan_.state_count(), std::vector<Word>(list_.size()));
  for (const State state : states_below(plan_.state_count())) {
    const Pass pass = pass_over(state);
    population_.occupied[state].clear();
    for (const NodeId place : pass.nodes) {
      frozen_[state][place] = frozen_[state][place] | (pass.from[place] & lanes);
      pass.from[place] = pass.from[place].without(lanes);
      if (pass.from[place].any()) population_.occupied[state].insert(place);
    }
  }
}

void Block::thaw() {
  for (std::size_t state = 0; state < frozen_.size(); ++state)
    std::ranges::transform(population_.words[state], frozen_[state],
                           population_.words[state].begin(), std::bit_or());
}

}  // namespace netspread::lanes
