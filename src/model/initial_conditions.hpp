#pragma once

#include <vector>

#include "base/control.hpp"
#include "model/model.hpp"
#include "model/node_selector.hpp"

namespace netspread {

/// The state of each node at time 0.
struct InitialConditions {
  struct Draw {
    NodeSelector selector;
    State state;
  };

  std::vector<State> fixed;  // for each node; the same in every run
  std::vector<Draw> draws;   // made afresh for each run, among the nodes still in state 0

  /// Makes one run's draws. `take(node, state)` moves a node and returns true if the node is still
  /// in state 0, and returns false otherwise.
  template <typename Take>
  void draw(Random& random, Take take) const {
    for (const Draw& each : draws) {
      each.selector.draw(random, [&](NodeId node) { return take(node, each.state); });
    }
  }

  /// The nodes whose fixed state is one of these. It is quick if that leaves out state 0.
  std::vector<NodeId> fixed_in(StateSet states) const;

  /// Every node's state after one run's draws.
  std::vector<State> drawn(Random& random) const;

  /// How many nodes start in each state, which is the same in every run unless some start by
  /// chance.
  std::vector<NodeId> counts(std::size_t state_count) const;

  /// The chance that a node starts in a state, as [state][node]. Exact unless a later draw's
  /// candidates partly overlap an earlier one's.
  std::vector<std::vector<double>> chances(std::size_t state_count) const;
};

/// Named nodes get their pick first, then ranked ones, then random ones, each kind in the order
/// given.
InitialConditions place_initial_conditions(std::vector<InitialConditions::Draw> wishes,
                                           const Model& model, const Network& network,
                                           const Control& control);

}  // namespace netspread
