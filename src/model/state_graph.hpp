// Which states can follow which, by the reactions of a process that have a chance to happen.
#pragma once

#include <vector>

#include "model/process.hpp"

namespace netspread {

class StateGraph {
 public:
  explicit StateGraph(const Process& process);

  /// Adds a move that is made from outside.
  void allow(State from, State to) { any_[from] |= only(to); }

  /// Where one transition can lead.
  StateSet next(State state) const { return any_[state]; }
  /// Where one spontaneous transition can lead.
  StateSet next_unaided(State state) const { return unaided_[state]; }
  /// These states, and all that can follow them without any neighbour.
  StateSet reached_unaided(StateSet from) const { return closure(from, unaided_); }
  /// These states, and all that can follow them.
  StateSet reached(StateSet from) const { return closure(from, any_); }

  /// The states in which a node is infected, helps to infect, or can come to either by itself.
  /// That goes by the reactions, so it holds a latent state that the model doesn't list as
  /// infected.
  StateSet carriers() const { return carriers_; }
  /// The carriers that can still lead to another node's infection.
  StateSet spreaders() const { return spreaders_; }
  /// The healthy states that a contact leads out of, and that nodes are in before any infection.
  StateSet naive() const { return naive_; }

  /// Whether a node that starts in one of these states can become a carrier by itself.
  bool is_fed(StateSet starts) const { return (reached_unaided(starts) & carriers_) != 0; }
  /// The states that some move leads into.
  StateSet entered() const;
  /// Whether a node can come back to a state that it has left.
  bool has_circle() const;
  /// Whether a node can be infected a second time.
  bool has_reinfection() const;

 private:
  static StateSet closure(StateSet from, const std::vector<StateSet>& next);
  StateSet leading_to(StateSet targets) const;

  std::vector<StateSet> unaided_;
  std::vector<StateSet> any_;
  StateSet infected_;
  StateSet naive_ = 0;
  StateSet carriers_ = 0;
  StateSet spreaders_ = 0;
};

}  // namespace netspread
