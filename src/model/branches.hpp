#pragma once

#include "model/evaluator.hpp"
#include "model/process.hpp"

namespace netspread {

/// The probability with which each branch ends in each of its states. Refuses ways that don't add
/// up to 1.
BranchArrivals bind_branches(const Model& model, const Network& network, Evaluator& evaluator);

/// The parameters that the chances of branches depend on.
std::vector<std::string> branch_parameters(const Process& process);

}  // namespace netspread
