// The degree windows of [Rapti2015]: what a node's degree must be, if all stationary levels of SIS
// are to lie in a range. They are necessary, not sufficient.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "model/process.hpp"

namespace netspread {

/// Each list has a value for each node.
struct DegreeWindows {
  std::vector<double> degree;  // each source counts its weight and infectivity, over its divisor
  std::vector<double> least;
  std::vector<double> most;
  std::vector<double> stationary;
  std::vector<bool> in_window;
  std::vector<bool> in_range;
};

/// Node i is to lie between low / divisors[i] and high / divisors[i]. Continuous time only.
DegreeWindows find_degree_windows(const Process& process, double low, double high,
                                  const NodeValues& divisors, const Control& control);

}  // namespace netspread
