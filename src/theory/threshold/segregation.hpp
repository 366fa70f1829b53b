// What happens to r0 as nodes of like susceptibility come together.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/control.hpp"
#include "theory/threshold/invasion.hpp"

namespace netspread {

struct SegregationLimits {
  std::optional<std::uint64_t> attempts;  // without it, until swaps dry up
  double q = 1;
};

struct Segregation {
  struct Point {
    std::uint64_t attempts;
    std::uint64_t swaps;
    double q;       // the assortativity by class
    double inside;  // the share of edges within a class
    double r0;
    double lower;  // these two hold in mean field, for a network without degree structure
    double upper;
  };

  std::vector<Point> path;             // the start, each rise of q by 0.01, and the end
  std::vector<double> susceptibility;  // of each node at the end
  std::size_t classes = 0;
};

/// Nodes of one susceptibility are a class. Refuses a process in which they differ in more.
Segregation segregate(const Invasion& invasion, const SegregationLimits& limits, std::uint64_t seed,
                      Control& control);

}  // namespace netspread
