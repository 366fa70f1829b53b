// What r0 would seem to be to someone who knew only part of the network.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/control.hpp"
#include "model/process.hpp"
#include "theory/finding.hpp"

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

/// `radius` is that of the adjacency matrix. `removed` is as for NextGeneration.
PartialKnowledge estimate_r0(const Process& process, std::span<const double> removed, double radius,
                             const Control& control);

}  // namespace netspread
