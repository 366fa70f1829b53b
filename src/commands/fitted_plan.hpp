#pragma once

#include "commands/command.hpp"
#include "options/network_layers.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// load_network() for a job with --fitted, which shapes the fit's own network as the fit did.
Network load_fitted_network(Job& job, Frames frames, std::vector<LayerSource> layers);

/// The plan of `simulate --fitted`: the fit's options, but for those that the request replaces.
Plan read_fitted_plan(Request& request);

}  // namespace netspread
