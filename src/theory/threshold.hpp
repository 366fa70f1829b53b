// Will it take off?
#pragma once

#include <span>
#include <vector>

#include "base/job.hpp"
#include "theory/estimates.hpp"
#include "theory/next_generation.hpp"

namespace netspread {

struct Threshold {
  SpectralR0 spectral;
  double adjacency_radius = 0;  // with the weights, if there are any
  Finding growth;
  Finding critical_beta;
  PartialKnowledge partial;  // and last of its estimates, the non-backtracking r0
};

/// For each node, the chance that --immune chooses it. Empty without that option.
std::vector<double> read_immune_chances(const Process& process, Job& job);

/// `removed` is as for NextGeneration. Throws NotConverged if r0 itself can't be found.
Threshold find_threshold(const Process& process, std::span<const double> removed,
                         bool with_estimates, Job& job);

/// The beta at which r0 is `wanted`, given the `r0` that the process has now.
Finding beta_for_r0(Process process, std::span<const double> removed, double r0, double wanted,
                    const Control& control);

}  // namespace netspread
