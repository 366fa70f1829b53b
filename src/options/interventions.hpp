#pragma once

#include "model/open_problem.hpp"
#include "model/process.hpp"
#include "options/job.hpp"

namespace netspread {

/// Adds each --intervene. The problem must have its temporal network.
void read_interventions(OpenProblem& open, Job& job);

/// Whether --intervene has an action such as "scale".
bool intervenes_by(std::string_view action, const Job& job);

}  // namespace netspread
