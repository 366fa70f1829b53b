// The law of a node's stay in a state, as likelihoods need it.
#pragma once

#include <optional>
#include <vector>

#include "model/process.hpp"

namespace netspread {

/// The chance that a transition to `destination`, which may be a branch, ends in a state.
double arrival_chance(const Process& process, NodeId node, State destination, State state);

/// An age is the time since the node entered the state. Weights are chances in discrete time, and
/// densities in continuous time. They leave out the chance of escaping contacts, and of not having
/// taken a spontaneous transition before. Not thread-safe.
class StayLaw {
 public:
  /// A state that can follow.
  struct Way {
    State to;
    double by_contact;   // that a contact leads there, unless contacts compete
    double spontaneous;  // the chance per step, or rate
    double by_period;    // that the period's end leads there
  };

  /// What a move is made of.
  struct Departure {
    double by_contact;  // to be multiplied by the weight of the contacts
    double unaided;     // and this by that of escaping them in the last step
  };

  StayLaw(const Process& process, NodeId node, State state);

  /// Of the period: that it has not ended before this age, and that it ends just then.
  struct Ending {
    double reached = 1, ends = 0;
  };
  Ending ending_at(double age) const;
  /// That the period goes on beyond this age.
  double outlasts(double age) const;

  Departure departure(const Way& way, Ending ending) const {
    if (!in_steps_ && longest < HUGE_VAL && ending.ends * way.by_period > 0)
      return {0, way.by_period};
    return {ending.reached,
            ending.reached * way.spontaneous + ending.ends * passing * way.by_period};
  }

  /// Of taking no spontaneous transition for so long.
  double log_staying(double length) const { return length > 0 ? length * log_passing_ : 0; }

  /// Whether a stay of this age has its greatest length, but for rounding.
  bool is_longest(double age) const { return std::abs(age - longest) <= rounding_; }

  bool has_memory() const { return period || longest < HUGE_VAL; }
  /// Infinite if only a contact can end it. It is rough if there are several ways.
  double mean_length() const;

  std::vector<Way> ways;
  std::optional<Distribution> period;
  double leaving = 0;         // all spontaneous transitions together
  double passing = 1;         // that none is taken in one step; 1 in continuous time
  double longest = HUGE_VAL;  // a fixed period, or the one step of a certain transition

 private:
  bool in_steps_;
  double log_passing_ = 0;  // for a unit of time
  double rounding_ = 0;
  bool has_other_exits_ = false;
  mutable std::vector<double> survival_;  // by step
};

/// Those of all nodes and states.
class StayLaws {
 public:
  explicit StayLaws(const Process& process);

  const StayLaw& of(NodeId node, State state) const {
    const std::vector<StayLaw>& own = laws_[state];
    return own[own.size() == 1 ? 0 : node];
  }

 private:
  std::vector<std::vector<StayLaw>> laws_;
};

/// Each after all that it can lead to. No state may lead back to itself.
std::vector<State> last_states_first(const Process& process);

}  // namespace netspread
