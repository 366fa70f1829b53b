#pragma once

#include <string>

#include "report/output.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// Bit-string model: the spread of the number of nodes that are not dead, with its `share` of all
/// nodes and its `variance`.
Json survivors_json(const Plan& plan, const Table& runs);

/// The same in a sentence.
std::string survivors_answer(const Json& survivors);

/// The edges between the survivors of a run. One without a living neighbour has no target.
Table survivors_table(const Network& network, const std::vector<bool>& alive);

}  // namespace netspread
