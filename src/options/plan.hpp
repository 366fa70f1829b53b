// The options of a simulation.
#pragma once

#include "network/arc_classes.hpp"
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

/// Reads a plan in which some parameters get their values from the caller.
class PlanReader {
 public:
  /// `open` names those parameters; an empty name stands for a value that is none of the model's.
  PlanReader(const Network& network, Job& job, std::vector<std::string> open = {});

  /// The process and its conditions. It may be tried with several values.
  Plan begin(std::span<const double> values) const;

  /// Adds the times, the groups and the starts.
  Plan finish(Plan plan, bool serves_each) const;

  /// It needs the network, but not the job.
  Rebinder rebinder(std::shared_ptr<const std::vector<ArcClasses>> classes = nullptr) const;

 private:
  struct Recipe;

  Job& job_;
  std::shared_ptr<const Recipe> recipe_;
};

/// --until.
std::optional<double> read_until(const Plan& plan, Job& job);

/// --time-unit, or nothing.
OptionList time_unit_options();
std::string read_time_unit(const Plan& plan, Job& job);

/// Also reads the model and the starts. `--infect each` is refused unless the caller serves it.
Plan read_plan(const Network& network, Job& job, bool serves_each = false);

OptionList major_options();
void read_major_threshold(Plan& plan, Job& job);

OptionList engine_options();
/// Null for "auto". Refuses an engine that can't run the plan.
const EngineInfo* read_engine(const Plan& plan, Job& job);

}  // namespace netspread
