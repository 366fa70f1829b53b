// The `frontier` engine: discrete time, one run at a time.
//
// It keeps a list of the nodes in each state that can act, by transmitting or by moving on, and a
// step visits only those and the arcs that transmit. So its cost follows the outbreak.
#pragma once

#include <memory>

#include "simulate/engines/engine.hpp"

namespace netspread {

std::unique_ptr<Engine> make_frontier(const Plan& plan);

}  // namespace netspread
