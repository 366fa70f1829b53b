// Bounds on each node's stationary SIS level, from its neighbourhood alone.
#pragma once

#include <span>
#include <vector>

#include "base/control.hpp"
#include "theory/stationary/endemic.hpp"

namespace netspread {

inline constexpr std::size_t max_hops = 100;

/// Each list has a value for each chosen node.
struct HopBounds {
  struct Hop {
    std::vector<double> lower;  // empty if it was not asked for
    std::vector<double> upper;
    std::vector<double> arcs;  // into the nodes that are fewer hops away
  };

  std::vector<NodeId> nodes;
  std::vector<double> stationary;
  std::vector<Hop> hops;  // for 1 hop, 2 hops and so on
};

/// Refuses any model but SIS in which every node recovers.
EndemicEquations sis_equations(const Process& process);

HopBounds find_hop_bounds(const Process& process, std::vector<NodeId> nodes, std::size_t hops,
                          bool with_lower, Control& control);

}  // namespace netspread
