#pragma once

#include <vector>

#include "simulate/lanes/word.hpp"
#include "simulate/plan.hpp"

namespace netspread::lanes {

/// A plan as the kernels read it. Nodes are renumbered by group and then by degree, so that groups
/// are ranges and the loops over neighbours have predictable lengths. A node's new number is its
/// place.
struct Layout {
  struct ContactChances {
    const Contact* contact;
    NodeValues by_place;
    std::vector<Digits> by_arc;  // of `in`; empty if by_place serves
  };
  struct ExitChances {
    const Exit* exit;
    NodeValues by_place;  // given that no earlier exit from the same state was taken
  };

  Layout(const Plan& plan, const Control& control);

  const Adjacency& out() const { return directed ? reversed : in; }

  std::vector<NodeId> node_at;
  std::vector<NodeId> place_of;
  std::vector<NodeId> group_ends;  // without groups, a single range of everyone
  bool directed;
  Adjacency in;
  Adjacency reversed;
  std::vector<ContactChances> contacts;  // sorted by the state that they lead out of
  std::vector<ExitChances> exits;
  // Linear threshold has one of these: for pick_neighbours(), or for follow_counts().
  std::vector<Digits> pick_chances;
  std::vector<std::uint32_t> neighbours_needed;
};

}  // namespace netspread::lanes
