#pragma once

#include <vector>

#include "base/job.hpp"
#include "model/choice.hpp"
#include "model/model.hpp"

namespace netspread {

/// The state of each node at time 0.
struct Starts {
  struct Draw {
    Choice choice;
    State state;
  };

  std::vector<State> fixed;  // for each node; the same in every run
  std::vector<Draw> draws;   // made afresh for each run, among the nodes still in state 0

  /// Makes one run's draws. `take(node, state)` moves a node and returns true if the node is still
  /// in state 0, and returns false otherwise.
  template <typename Take>
  void draw(Random& random, Take take) const {
    for (const Draw& each : draws) {
      each.choice.draw(random, [&](NodeId node) { return take(node, each.state); });
    }
  }

  /// Every node's state after one run's draws.
  std::vector<State> drawn(Random& random) const;

  /// How many nodes start in each state, which is the same in every run.
  std::vector<NodeId> counts(std::size_t state_count) const;

  /// The chance that a node starts in a state, as [state][node]. Exact unless a later draw's
  /// candidates partly overlap an earlier one's.
  std::vector<std::vector<double>> chances(std::size_t state_count) const;
};

/// --infect and --immune.
OptionList start_options();

/// Named nodes get their pick first, then ranked ones, then random ones; the immune before the
/// infected. Without --infect, one random node starts in each of the model's start states.
Starts read_starts(const Model& model, const Network& network, Job& job);

}  // namespace netspread
