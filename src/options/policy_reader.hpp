#pragma once

#include <span>
#include <string>

#include "model/open_problem.hpp"
#include "options/job.hpp"
#include "options/policy_file.hpp"

namespace netspread {

/// The next policy of the problem, whose model learns of the parameters that it names.
OpenPolicy read_policy(const PolicySection& section, std::span<const std::string> statuses,
                       OpenProblem& open, Job& job);

}  // namespace netspread
