// --policy and --stop-when.
#pragma once

#include "model/open_problem.hpp"
#include "options/job.hpp"

namespace netspread {

/// Adds the statuses, the policies and their parameters. The problem must have its temporal
/// network.
void read_policies(OpenProblem& open, Job& job);

}  // namespace netspread
