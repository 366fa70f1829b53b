#pragma once

#include "commands/command.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// The plan of `simulate --fitted`: the fit's options, but for those that the request replaces.
Plan read_fitted_plan(Request& request);

}  // namespace netspread
