// Discrete time from event to event, for plans in which most steps are idle.
//
// A node that enters a state draws the step in which it will leave. A chance p in each step is a
// Poisson process of rate -log(1 - p), so its attempts until then are drawn ahead too, at the
// highest rate that they can have. Each is thinned to its own rate when its step comes.
#pragma once

#include "simulate/engines/engine.hpp"

namespace netspread {

/// Whether it can run the plan, and is quicker than taking each step.
bool suits_agenda(const Plan& plan);

std::unique_ptr<Engine> make_agenda(const Plan& plan, const Control& control);

}  // namespace netspread
