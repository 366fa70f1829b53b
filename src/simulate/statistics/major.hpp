#pragma once

#include "simulate/statistics/statistics.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Many outbreaks die at once, so a mean alone misleads. These are the ones that took off.
struct MajorOutbreaks {
  NodeId threshold = 0;  // the least ever_infected that counts
  double probability = 0;
  Interval interval{};
  Statistics size;
};

/// The starts and imported cases, and a share of some of the other susceptible nodes: at least one.
struct MajorCut {
  NodeId given = 0;
  NodeId beyond = 1;

  NodeId threshold() const { return given + beyond; }
  /// Whether chance alone can take an outbreak that far, so that its size says more.
  bool is_too_low() const { return beyond < 10; }
};

/// With a percentage of all the other susceptible nodes.
MajorCut major_cut_among_all(const Plan& plan, double percent);
/// With 5% of those whom the starts can reach.
MajorCut default_major_cut(const Plan& plan, const Control& control);

MajorOutbreaks find_major_outbreaks(const Outcomes& outcomes, NodeId threshold);

}  // namespace netspread
