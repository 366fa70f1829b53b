// --unknown, and the plan that it leaves open.
#pragma once

#include "infer/likelihood.hpp"
#include "options/job.hpp"

namespace netspread {

/// --unknown and --until.
OptionList unknown_options();

/// The options that describe a fitted outbreak, but for its network.
OptionList fitted_options();

/// Its times are still to be set. `others` are the names of unknowns that are not the model's.
OpenPlan read_open_plan(const Network& network, Job& job,
                        const std::vector<std::string>& others = {});

}  // namespace netspread
