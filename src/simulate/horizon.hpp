#pragma once

#include "simulate/plan.hpp"

namespace netspread {

/// Reads --until and --every, or chooses them to suit the rest of the plan.
void read_horizon(Plan& plan, Job& job);

}  // namespace netspread
