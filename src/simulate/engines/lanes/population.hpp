#pragma once
#include "simulate/engines/lanes/conditions.hpp"
#include "simulate/engines/lanes/layout.hpp"
#include "simulate/engines/lanes/node_set.hpp"
#include "simulate/run/run.hpp"

namespace netspread::lanes {

/// Which node is in which state in which lane. Nodes go by their place in the layout.
struct Population {
  Population(std::size_t states, NodeId nodes) : words(states), occupied(states, NodeSet(nodes)) {}

  std::vector<std::vector<Word>> words;  // [state][place]
  std::vector<NodeSet> occupied;         // for each state, the places with a lane in it
};

/// The moves of one kind in a step.
struct MoveList {
  State from;
  State to;
  bool by_contact;
  Moves moves;
};

/// The lanes among `asked` in which something could move: in the present step, or else at some
/// later one.
Word lanes_that_can_transmit(const Population& population, const Layout& layout,
                             const Conditions& conditions, Word asked, Run::When when);
/// Those in which a node could yet leave its state by itself.
Word lanes_that_can_leave(const Population& population, const Layout& layout,
                          const Conditions& conditions);

}  // namespace netspread::lanes
