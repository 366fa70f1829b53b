// Will it take off?
#pragma once

#include <span>
#include <vector>

#include "base/error.hpp"
#include "theory/threshold/critical_beta.hpp"
#include "theory/threshold/estimates.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {

/// Where chance decides who is immune, each number is a mean over draws.
struct EpidemicThreshold {
  SpectralR0 spectral;
  std::vector<double> shares;   // each node's part in r0; they add up to 1
  std::vector<double> draws;    // r0 for each set of immune nodes
  double adjacency_radius = 0;  // with the weights, if there are any
  Finding growth;
  CriticalBeta critical_beta;
  PartialKnowledge partial;  // and last of its estimates, the non-backtracking r0
  std::string caveat;        // why an r0 below 1 doesn't show that outbreaks die out, if it doesn't
  bool holds_throughout = true;  // if not, r0 is for some times only
};

/// Throws NotConverged if r0 itself can't be found.
EpidemicThreshold find_threshold(const Process& process, const ImmuneSets& immune,
                                 bool with_estimates, const OpenProblem& open, Context& context);

/// As EpidemicThreshold::caveat, with what the network adds to the model's own.
std::string r0_caveat(const Invasion& invasion, const NextGeneration& matrix,
                      std::span<const double> immune);

}  // namespace netspread
