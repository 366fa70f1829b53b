// What r0 would seem to be to someone who knew only part of the network.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/control.hpp"
#include "theory/threshold/finding.hpp"
#include "theory/threshold/invasion.hpp"

namespace netspread {

struct Estimate {
  std::string_view key;
  std::string_view needs;
  Finding r0;
};

struct PartialKnowledge {
  std::vector<Estimate> estimates;
  double correlation = NAN;  // of susceptibility with the squared degree, if both vary
};

/// `radius` is that of the adjacency matrix. `immune` is as for NextGeneration.
PartialKnowledge estimate_r0(const Invasion& invasion, std::span<const double> immune,
                             double radius, const Control& control);

}  // namespace netspread
