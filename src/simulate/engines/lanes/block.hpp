#pragma once

#include <vector>

#include "simulate/engines/lanes/countdown.hpp"
#include "simulate/engines/lanes/layout.hpp"
#include "simulate/engines/lanes/node_set.hpp"

namespace netspread::lanes {

/// The states of up to 256 runs, and how they take a step. Nodes go by their place in the layout.
class Block {
 public:
  struct Reaction {
    State from;
    State to;
    Moves moves;
  };

  Block(const Plan& plan, const Layout& layout);

  void start(const Random& random, std::uint32_t runs, const Control& control);

  /// Takes the movers of the next step out of their states. Returns the lanes in which anything
  /// could have moved.
  Word propose(const Control& control);
  /// Puts the movers into their new states.
  void apply();

  const std::vector<Reaction>& reactions() const { return reactions_; }
  std::span<const Word> words(State state) const { return words_[state]; }
  std::span<const Word> ever_infected() const { return ever_; }

 private:
  void draw_starts(std::uint32_t runs);
  std::span<const NodeId> within_reach(State from, std::span<const NodeSet* const> sources);
  void try_thresholds();
  void try_induced_from(std::size_t first, std::size_t count);
  Pass pass_over(State state) {
    return {occupied_[state].list(list_), words_[state].data(), generator_};
  }

  const Plan& plan_;
  const Layout& layout_;
  VectorGenerator generator_;
  std::vector<std::vector<Word>> words_;      // [state][place]
  std::vector<std::vector<Word>> snapshots_;  // of states that contacts both read and change
  std::vector<NodeSet> occupied_;             // for each state, the places with a lane in it
  std::vector<Word> ever_;
  std::vector<Countdown> countdowns_;
  std::vector<Reaction>
      reactions_;  // the layout's contacts, its spontaneous transitions, and then the countdowns
  NodeSet reached_;
  std::vector<NodeId> list_;
  std::vector<Force> forces_;
  std::vector<const NodeSet*> sources_;
  // Linear threshold:
  std::vector<Word> heard_;  // see pick_neighbours()
  NodeSet turned_;           // in the last step
  bool first_step_ = true;
};

}  // namespace netspread::lanes
