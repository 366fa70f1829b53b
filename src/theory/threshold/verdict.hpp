// Whether one case can start a large outbreak. The spectral r0 overstates spread, so it settles
// that if it is below 1. Above 1 it does not, as loops waste contacts; then runs decide.
#pragma once

#include "model/initial_conditions.hpp"
#include "theory/threshold/threshold.hpp"

namespace netspread {

struct Verdict {
  enum class Basis { spectral, non_backtracking, simulation };

  Basis basis = Basis::spectral;
  std::optional<bool> takes_off;
  std::string why_undecided;  // empty if the basis gives an answer, though it be a mean-field one

  // Of a simulation:
  std::uint32_t runs = 0;
  std::uint32_t spreading_runs = 0;  // those that lasted, or did not stay small
  NodeId small = 0, large = 0;       // numbers of cases
};

/// `takes_off` is left open where r0 is not below 1.
Verdict mean_field_verdict(const EpidemicThreshold& threshold);

/// `immune` has no infected nodes.
Verdict best_verdict(const EpidemicThreshold& threshold, const Process& process,
                     const InitialConditions& immune, Control& control);

/// -1, 0 or 1 for an r0 below, at or above 1.
int side_of_one(double r0);

}  // namespace netspread
