#pragma once

#include "simulate/spread.hpp"
#include "simulate/tally.hpp"

namespace netspread {

/// Many outbreaks die at once, so a mean alone misleads. These are the ones that took off.
struct MajorOutbreaks {
  NodeId threshold = 0;  // the least ever_infected that counts
  double probability = 0;
  Interval interval{};
  Spread size;
};

OptionList major_options();

/// By default: the starts, and 5% of the nodes that start susceptible, but at least one.
NodeId read_major_threshold(const Plan& plan, Job& job);

MajorOutbreaks find_major_outbreaks(const Outcomes& outcomes, NodeId threshold);

}  // namespace netspread
