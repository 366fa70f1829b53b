// The `frontier` engine's form for the linear-threshold model [Kempe2003]: one run at a time.
//
// Each node that turns takes its weight off what its neighbours still need. A threshold is drawn
// when its node is first reached, so a run costs the arcs out of the nodes that turn.
#pragma once

#include <memory>

#include "simulate/engines/frontier/frontier.hpp"

namespace netspread {

std::unique_ptr<Engine> make_threshold_runs(const Plan& plan);

}  // namespace netspread
