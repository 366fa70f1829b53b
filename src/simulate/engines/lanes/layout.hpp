#pragma once

#include <vector>

#include "simulate/engines/lanes/word.hpp"
#include "simulate/plan.hpp"

namespace netspread::lanes {

/// Whether the number of a node's inducing neighbours is all that matters.
inline bool goes_by_count(const Process& process, const InducedTransition& transition) {
  return transition.is_by_target_only() && !process.has_competing(transition.from);
}

/// A plan as the kernels read it. Nodes are renumbered by group and then by degree, so that groups
/// are ranges and the loops over neighbours have predictable lengths. A node's new number is its
/// place.
struct Layout {
  struct InducedProbabilities {
    const InducedTransition* transition;
    NodeValues by_place;
    std::vector<FixedProbability> by_arc;  // of `in`; empty if by_place serves
  };
  struct SpontaneousProbabilities {
    const SpontaneousTransition* transition;
    NodeValues
        by_place;  // given that no earlier spontaneous transition from the same state was taken
  };

  Layout(const Plan& plan, const Control& control);
  /// Takes the plan's values, and keeps the order of the nodes.
  void bind(const Plan& plan, const Control& control);

  const Adjacency& out() const { return directed ? reversed : in; }

  std::vector<NodeId> node_at;
  std::vector<NodeId> place_of;
  std::vector<NodeId> group_ends;  // without groups, a single range of everyone
  bool directed;
  Adjacency in;
  Adjacency reversed;
  std::vector<InducedProbabilities> induced;  // sorted by the state that they lead out of
  std::vector<SpontaneousProbabilities> spontaneous;
  // Linear threshold has one of these: for pick_neighbours(), or for follow_counts().
  std::vector<FixedProbability> pick_chances;
  std::vector<std::uint32_t> neighbours_needed;
};

}  // namespace netspread::lanes
