// The `frontier` engine: discrete time, one run at a time.
//
// It keeps a list of the nodes in each state that can act, by transmitting or by moving on, and a
// step visits only those and the arcs that transmit. So its cost follows the outbreak.
#pragma once

#include <memory>

#include "simulate/engine.hpp"

namespace netspread {

std::unique_ptr<Engine> make_frontier(const Plan& plan);

/// What a few trial runs took, in counts that don't depend on the machine.
struct FrontierEffort {
  double work_per_run = 0;  // roughly nanoseconds
  double most_steps = 0;
};

/// Makes trial runs with a seed of their own, until they have used `work_budget`.
FrontierEffort try_frontier(const Plan& plan, double work_budget);

}  // namespace netspread
