// A model bound to a network, with a number for every parameter. Engines and solvers read this
// same thing, so a prediction can always be laid over a simulation.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "model/distribution.hpp"
#include "model/model.hpp"
#include "model/node_values.hpp"
#include "network/network.hpp"

namespace netspread {

/// Values are chances per step in discrete time, and rates in continuous time.
enum class Time { discrete, continuous };

/// A node in `from` moves to `to` because a neighbour is in `by`.
struct Contact {
  State from = 0;
  State by = 0;
  State to = 0;
  std::string parameter;
  double beta = 1;
  std::vector<double> arc_betas;  // a further factor for each arc of Network::out, or empty
  NodeValues infectivity;
  NodeValues susceptibility;
  std::vector<std::string> follows;  // `parameter`, and those that it takes its value from

  /// Of a single contact along the out-arc source -> target, before weights.
  double strength(NodeId source, NodeId target, ArcId arc) const {
    const double base = arc_betas.empty() ? beta : beta * arc_betas[arc];
    return base * infectivity[source] * susceptibility[target];
  }
};

/// A node in `from` moves to `to` by itself, without memory.
struct Exit {
  State from = 0;
  State to = 0;
  std::string parameter;
  NodeValues value;
  std::vector<std::string> follows;  // as in Contact
};

/// A node moves on to `to` once it has been in `from` for a period. At most one for each state.
struct Stay {
  State from = 0;
  State to = 0;
  Distribution period;
};

/// For the models that follow a rule of their own.
struct Thresholds {
  NodeValues fixed;
  std::optional<Distribution> drawn;  // afresh in each run, in place of `fixed`
  bool counted = false;               // a number of neighbours, not a share of them
};

struct Process {
  const Network* network = nullptr;
  Model model;
  Time time = Time::discrete;
  std::vector<Contact> contacts;
  std::vector<Exit> exits;
  std::vector<Stay> stays;
  Thresholds thresholds;

  std::size_t state_count() const { return model.states.size(); }

  /// The chance per step or the rate along an out-arc, where a weight w counts as w contacts.
  double along(const Contact& contact, NodeId source, NodeId target, ArcId arc) const {
    const double strength = contact.strength(source, target, arc);
    if (network->weights.empty()) return std::min(strength, ceiling());
    const double weight = network->weights[arc];
    if (time == Time::continuous) return strength * weight;
    return weight == 0 ? 0 : -std::expm1(weight * std::log1p(-std::min(strength, 1.0)));
  }

  /// Whether along() depends on nothing but the target.
  bool depends_on_target_only(const Contact& contact) const {
    return contact.infectivity.uniform() && contact.arc_betas.empty() && network->weights.empty();
  }

  /// Whether some node could come back to a state that it has left.
  bool can_go_on_for_ever() const;
  /// Whether contacts can lead out of this state to different states, and so compete.
  bool contested(State from) const;
  /// Whether any reaction leads into this state.
  bool can_enter(State state) const;
  bool can_leave(State state) const;

  /// In discrete time, refuses any chance above 1, naming the node and the factors. In continuous
  /// time, refuses rates so extreme that their waiting times would overflow.
  void check_chances() const;

 private:
  double ceiling() const { return time == Time::discrete ? 1 : HUGE_VAL; }
};

}  // namespace netspread
