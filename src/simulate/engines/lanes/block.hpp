#pragma once

#include <deque>
#include <functional>
#include "simulate/engines/lanes/conditions.hpp"
#include "simulate/engines/lanes/contacts.hpp"
#include "simulate/engines/lanes/countdown.hpp"
#include "simulate/engines/lanes/kernels.hpp"
#include "simulate/engines/lanes/population.hpp"
#include "simulate/engines/lanes/timers.hpp"
#include "simulate/plan.hpp"
#include "simulate/policies/reach.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread::lanes {

/// The states of up to 256 runs, and how they take a step. Nodes go by their place in the layout.
class Block {
 public:
  Block(const Layout& layout, const Conditions& conditions, Census& census);

  /// Puts everyone in the first state. Then it lists the starts as moves, and calls `apply` for
  /// each list.
  void start(const Random& random, std::uint32_t runs, const std::function<void()>& apply,
             const Control& control);

  /// Takes the movers of the next step out of their states. Returns the lanes in which the kernels
  /// saw that anything could have moved; see Contacts::is_sparse() and Layout::timed_states.
  Word propose(const Control& control);
  /// Takes a node out of its state, from outside.
  void take_out(NodeId place, const Word& lanes, State from);
  /// Lists those that were taken out as moves.
  void list_taken(State from, State to);
  /// Puts the listed movers into their new states, in which they are from this step on.
  void apply(std::uint32_t step);
  /// Empties the lists.
  void forget_moves() {
    for (MoveList& list : lists_) list.moves.count = 0;
  }

  /// Takes up the conditions' new scalings.
  void rescale(const Control& control);
  /// Draws afresh what was drawn ahead, after the state was copied or permuted.
  void redraw();
  void reseed(const Random& random) { generator_.restart(random); }
  /// Nothing happens in these lanes any more, until thaw() puts them back.
  void freeze(const Word& lanes);
  void thaw();

  /// Whether nodes leave their states only by timers and contacts. Then no step from one to before
  /// next_move_from() has a move.
  bool only_timers_act() const { return exits_.empty() && countdowns_.empty(); }
  double next_move_from(std::uint32_t step) const;

  const std::deque<MoveList>& lists() const { return lists_; }
  const Population& population() const { return population_; }
  /// Frozen lanes too.
  Word in_states(NodeId place, StateSet states) const;
  const Contacts& contacts() const { return *contacts_; }
  std::span<const Word> ever_infected() const { return ever_; }
  /// For each place, the sum over the lanes of the step of its first infection.
  std::span<const std::uint64_t> infection_steps() const { return infection_steps_; }

  auto state() {
    return members(shared(generator_), population_.words, shared(population_.occupied), frozen_,
                   shared(ever_), shared(infection_steps_), shared(scaled_), contacts_,
                   shared(timers_), countdowns_);
  }

 private:
  /// Moves to a branch, and the lists of the states that they go on to.
  struct Fork {
    MoveList* list;
    std::vector<Moves*> ways;
  };
  /// A state's spontaneous transitions, where they are drawn in each step.
  struct Exits {
    State from;
    std::vector<const SpontaneousTransition*> transitions;
    std::vector<Moves*> lists;
    StatusSet statuses = 0;  // that scale any of them
  };

  Moves& add_list(State from, State to, bool by_contact);
  void list_starts(std::uint32_t runs, const std::function<void()>& apply);
  void draw_starts(const NodeSelector& selector, std::uint32_t lane);
  void draw_many_starts(NodeSelector selector, std::uint32_t runs);
  template <typename Visit>
  void for_each_move_into(State state, Visit visit) const {
    for (const MoveList& list : lists_) {
      for (std::size_t i = 0; list.to == state && i < list.moves.count; ++i)
        visit(list.moves.nodes[i], list.moves.words[i]);
    }
  }
  void try_exits(const Exits& exits);
  void try_exits_by_status(const Exits& exits, const Pass& pass);
  void follow(const Fork& fork);
  Pass pass_over(State state) {
    return {population_.occupied[state].list(list_), population_.words[state].data(), generator_};
  }

  const Plan& plan_;
  const Layout& layout_;
  const Conditions& conditions_;
  VectorGenerator generator_;
  Population population_;
  std::vector<std::vector<Word>> frozen_;
  std::vector<Word> ever_;
  std::vector<std::uint64_t> infection_steps_;
  std::optional<Probabilities> scaled_;
  std::deque<MoveList> lists_;
  std::optional<Contacts> contacts_;
  std::vector<Exits> exits_;
  std::vector<Timers> timers_;
  std::vector<Countdown> countdowns_;
  std::vector<Fork> forks_;
  NodeBatch<Word> taken_;  // for the last of the lists
  std::vector<NodeLanes<Word>> taken_list_;
  std::vector<NodeId> list_;
};

}  // namespace netspread::lanes
