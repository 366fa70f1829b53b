// A model bound to a network, with a number for every parameter. Engines and solvers read this
// same thing, so a prediction can always be laid over a simulation.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "model/distribution.hpp"
#include "model/expression.hpp"
#include "model/model.hpp"
#include "model/node_values.hpp"
#include "model/transmission.hpp"
#include "network/network.hpp"

namespace netspread {

/// An induced transition: a node in `from` moves to `to` because a neighbour is in `inducer`.
struct InducedTransition : Transmission {
  State from = 0;
  State inducer = 0;
  State to = 0;
  std::string parameter;
  std::vector<std::string> follows;  // `parameter`, and those that it is proportional to
  std::vector<Dependence> dependences;
  std::uint32_t origin = 0;  // its place among the induced transitions before split_by_layer()
  std::uint32_t layer = 0;   // after that
};

/// A spontaneous transition: a node in `from` moves to `to` by itself, without memory.
struct SpontaneousTransition {
  State from = 0;
  State to = 0;
  std::string parameter;
  NodeValues value;
  std::vector<std::string> follows;  // as in InducedTransition
  std::vector<Dependence> dependences;
};

/// A node moves on to `to` once it has been in `from` for a period. At most one for each state.
struct Sojourn : NodePeriods {
  State from = 0;
  State to = 0;
  std::vector<Dependence> dependences;
};

/// A state in which a branch can end, and with which probability.
struct Arrival {
  State state = 0;
  NodeValues probability;
};
/// For each of Model::branches.
using BranchArrivals = std::vector<std::vector<Arrival>>;

inline State draw_arrival(std::span<const Arrival> arrivals, NodeId node, Random& random) {
  double draw = random.uniform();
  State last = arrivals[0].state;  // with a chance, in case rounding leaves some of the draw
  for (const Arrival& arrival : arrivals) {
    if (arrival.probability[node] > 0) last = arrival.state;
    draw -= arrival.probability[node];
    if (draw < 0) break;
  }
  return last;
}

/// For the models that follow a rule of their own.
struct AdoptionThresholds {
  NodeValues fixed;
  std::optional<Distribution> drawn;  // afresh in each run, in place of `fixed`
  bool counted = false;               // a number of neighbours, not a share of them
};

struct Process {
  const Network* network = nullptr;
  Model model;
  Time time = Time::discrete;
  std::vector<InducedTransition> induced;
  std::vector<SpontaneousTransition> spontaneous;
  std::vector<Sojourn> sojourns;
  AdoptionThresholds thresholds;
  BranchArrivals branches;             // Any transition's `to` may be one; see is_branch().
  std::map<std::string, Value> given;  // the parameters that are not the model's defaults

  std::size_t state_count() const { return model.states.size(); }

  std::size_t index_of(const InducedTransition& transition) const {
    return &transition - induced.data();
  }
  std::size_t index_of(const SpontaneousTransition& transition) const {
    return &transition - spontaneous.data();
  }
  bool infects(const InducedTransition& transition) const {
    return !model.infected(transition.from) && model.infected(transition.to);
  }
  /// The total chance or rate of a node's spontaneous transitions out of a state.
  double leaving(NodeId node, State state) const;
  /// Whether one transition infects and another goes straight back, whatever the states are called.
  bool is_sis() const;

  /// Whether some node could come back to a state that it has left.
  bool can_go_on_for_ever() const;
  /// Whether contacts can lead out of this state to different states, and so compete.
  bool has_competing(State from) const;
  /// Whether any reaction leads into this state.
  bool can_enter(State state) const;

  /// In discrete time, refuses any chance above 1, naming the node and the factors. In continuous
  /// time, refuses rates so extreme that their waiting times would overflow.
  void check_probabilities() const;
};

/// For the engines: an induced transition for each layer, on that layer's network.
std::vector<InducedTransition> split_by_layer(const Process& process);

/// What a node in one state can do, and undergo.
struct StateTransitions {
  std::vector<const SpontaneousTransition*> spontaneous;  // those that can happen
  const Sojourn* sojourn = nullptr;
  std::vector<std::uint8_t> induces;  // places in Process::induced
  bool can_be_induced = false;
  bool has_competing = false;  // see Process::has_competing()

  bool leaves() const { return sojourn != nullptr || !spontaneous.empty(); }
  bool acts() const { return leaves() || !induces.empty(); }
};
std::vector<StateTransitions> transitions_by_state(const Process& process);

}  // namespace netspread
