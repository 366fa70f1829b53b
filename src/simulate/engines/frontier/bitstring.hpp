// The bit-string model of [Castellini2007], one run at a time.
//
// Each actor has a 32-bit word. Neighbours whose words are close meet and copy bits, and an actor
// with too few ones falls ill and then dies. A meeting decides all 32 bits at once, and a bitmap
// holds the pairs that may still change something, so an epoch costs only those.
#pragma once

#include <memory>
#include <vector>

#include "simulate/engines/engine.hpp"

namespace netspread {

std::unique_ptr<Engine> make_bitstring(const Plan& plan);

/// Repeats one run of the plan, and tells for each node whether it was alive at the end.
std::vector<bool> bitstring_survivors(const Plan& plan, std::uint32_t run, const Control& control);

}  // namespace netspread
