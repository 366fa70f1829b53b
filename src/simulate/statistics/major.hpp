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

/// The starts, and 5% of the nodes that start susceptible, but at least one.
NodeId default_major_threshold(const Plan& plan);

MajorOutbreaks find_major_outbreaks(const Outcomes& outcomes, NodeId threshold);

}  // namespace netspread
