#pragma once

#include "simulate/plan.hpp"

namespace netspread {

/// How many nodes in the `open` states have no susceptibility, or no path from the starts and
/// imported cases. Random ones are taken to fall in the largest components that they can.
double susceptibles_out_of_reach(const Plan& plan, StateSet open, const Control& control);

}  // namespace netspread
