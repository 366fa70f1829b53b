// The options of a simulation.
#pragma once

#include "options/job.hpp"
#include "simulate/engines/engines.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// --until, --every, --group-by, --runs and --run-seed.
OptionList plan_options();

/// The options that only a simulation can serve: --transmission-delay, --temporal, --intervene,
/// --policy, --stop-when,
/// --log-runs and --quasi-stationary.
OptionList condition_options();

/// Also reads the model and the starts. `--infect each` is refused unless the caller serves it.
Plan read_plan(const Network& network, Job& job, bool serves_each = false);

OptionList major_options();
NodeId read_major_threshold(const Plan& plan, Job& job);

OptionList engine_options();
/// Null for "auto". Refuses an engine that can't run the plan.
const EngineInfo* read_engine(const Plan& plan, Job& job);

}  // namespace netspread
