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

/// A `plain` use has no `--infect each`. In `stepping`, the caller may act on the runs.
enum class Use { plain, simulation, stepping };

/// The model, its conditions and its starts. The network must outlive the result.
OpenProblem read_open_problem(const Network& network, Job& job, Use use = Use::plain);

/// Adds the number of runs and their seed.
Plan begin_plan(Problem problem, Job& job);
/// Adds those, the times, the groups and what is logged.
Plan read_plan(Problem problem, Job& job);
Plan read_plan(const Network& network, Job& job, Use use = Use::plain);

/// --until.
std::optional<double> read_until(const Plan& plan, Job& job);

/// --time-unit, or nothing.
OptionList time_unit_options();
std::string read_time_unit(const Plan& plan, Job& job);

OptionList major_options();
void read_major_threshold(Plan& plan, Job& job);

OptionList engine_options();
/// Null for "auto". Refuses an engine that can't run the plan.
const EngineInfo* read_engine(const Plan& plan, Job& job);

}  // namespace netspread
