// In discrete time, a reaction that is certain keeps nodes in step. A wave can then pass and leave
// no infection behind, or go round for ever, and the curves never come to their fixed point.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "theory/mean_field/equations.hpp"

namespace netspread {

/// Whether some node can be certain to leave a state from which it infects.
bool can_run_in_step(const Process& process);

/// What is left once the waves have passed.
struct WaveOutcome {
  double time = 0;
  Probabilities chances;         // [state][node]
  std::vector<bool> swinging;    // by node: its chance of some stage is 0 only part of the time
  bool certainly_lasts = false;  // a swinging node is infected for certain, again and again

  /// Throws NotConverged if the infection goes on in swings, so that `rest` is not the limit.
  void confirm(const Probabilities& rest, const Model& model) const;
};

/// Follows the equations until the set of chances above 0 has stopped losing members, or repeats.
WaveOutcome follow_waves(Equations& equations, const Control& control);

}  // namespace netspread
