#pragma once

#include <vector>

#include "simulate/engines/lanes/step_contacts.hpp"
#include "simulate/engines/lanes/word.hpp"
#include "simulate/plan.hpp"

namespace netspread::lanes {

/// Whether the number of a node's inducing neighbours is all that matters. Transitions that compete
/// go the same way.
bool goes_by_count(const Process& process, const InducedTransition& transition,
                   const Scalings& scalings = {});

/// Whether the contacts out of a state need more than words can say: layers, times, or statuses
/// that do other than block.
bool needs_sparse_trials(const Plan& plan, State from);

/// Whether those contacts are static, lead to one state, and have chances that go by the target.
bool may_count_layers(const Plan& plan, State from);

/// Whether a state is left so seldom, and so steadily, that one draw on entering beats one a step.
bool suits_timers(const Plan& plan, State state, const StateTransitions& own);

/// Finite, so that it can multiply no trials at all.
inline double hazard_of(double chance) {
  return chance >= 1 ? 1e100 : step_hazard(chance);
}

/// The chances that the kernels draw with, by the transitions' places in the Process.
struct Probabilities {
  struct Induced {
    NodeValues by_place;
    std::vector<FixedProbability> by_arc;  // of `in`; empty if by_place serves
  };
  std::vector<Induced> induced;
  std::vector<NodeValues> spontaneous;  // given that no earlier one from the same state was taken
};

/// A plan as the kernels read it. Nodes are renumbered by group and then by degree, so that groups
/// are ranges and the loops over neighbours have predictable lengths. A node's new number is its
/// place.
struct Layout {
  /// The contacts that lead out of one state.
  struct ContactGroup {
    State from;
    std::vector<std::size_t> transitions;
    bool is_sparse;  // so it goes to SparseTrials, and not to the kernels
    bool may_count;  // but in a step without statuses, counting each layer's neighbours serves too
  };

  Layout(const Plan& plan, const Control& control);
  /// Takes the plan's values, and keeps the order of the nodes.
  void bind(const Plan& plan, const Control& control);

  Probabilities probabilities_under(const Scalings& scalings, const Process& process,
                                    const Control& control) const;

  const Adjacency& out() const { return directed ? reversed : in; }

  std::vector<NodeId> node_at;
  std::vector<NodeId> place_of;
  std::vector<NodeId> group_ends;  // without groups, a single range of everyone
  bool directed;
  Adjacency in;
  Adjacency reversed;
  /// Where some group may count: the arcs into each node in each layer, and then those of all
  /// layers together.
  std::vector<Adjacency> layers_in;
  std::vector<ContactGroup> contact_groups;
  Probabilities probabilities;            // without scalings
  std::vector<NodeValues> source_bounds;  // for each sparse transition: no chance from a node is
                                          // higher, or on timed contacts no strength
  std::vector<std::vector<Fan>> fans;     // likewise, for static contacts, by place
  std::vector<std::optional<StepContacts>> step_contacts;  // for each layer
  StateSet timed_states = 0;                               // that nodes leave by Timers
  // Linear threshold has one of these: for pick_neighbours(), or for follow_counts().
  std::vector<FixedProbability> pick_chances;
  std::vector<std::uint32_t> neighbours_needed;
};

}  // namespace netspread::lanes
