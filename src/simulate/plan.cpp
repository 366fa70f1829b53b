#include "simulate/plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "model/read_process.hpp"

namespace netspread {
namespace {

std::optional<double> read_steps(Job& job, const std::string& name, std::uint64_t least) {
  const auto steps = job.count(name, least, max_steps);
  return steps ? std::optional(static_cast<double>(*steps)) : std::nullopt;
}

void read_horizon(Plan& plan, Job& job) {
  plan.until = read_steps(job, "until", 0);
  if (!plan.until && plan.process.can_go_on_for_ever()) plan.until = 100;
  if (!plan.until && plan.process.model.rule == Rule::bitstring) plan.until = 2000;  // as published
  plan.every_given = job.has("every");
  plan.every = read_steps(job, "every", 1).value_or(1);
}

}  // namespace

Groups read_groups(const Network& network, Job& job) {
  const auto column = job.text("group_by");
  if (!column) return {};
  Groups groups = groups_by(network, *column, "--group-by");
  if (groups.names.size() > max_groups) {
    refuse("--group-by: {} has {}, and the limit is {}; make fewer with --bin", quote(*column),
           counted(groups.names.size(), "value"), readable(max_groups));
  }
  if (std::count(groups.names.begin(), groups.names.end(), "all") > 0) {
    refuse("--group-by: results call the whole network 'all'; rename that group of {}",
           quote(*column));
  }
  return groups;
}

std::uint64_t Plan::tick_from(double time) const {
  return static_cast<std::uint64_t>(std::ceil(time / every));
}

double Plan::time_of(std::uint64_t tick) const {
  return std::min(static_cast<double>(tick) * every, until.value_or(HUGE_VAL));
}

OptionList plan_options() {
  using enum OptionKind;
  return {
      {"until", value, "T",
       "When to stop. Default: once nothing can change, or 100 if the model can go on for ever"},
      {"every", value, "DT", "The spacing of the curves' points"},
      {"group_by", value, "COLUMN", "Also gives results for each value of a node column"},
      {"runs", value, "N", "How many runs. Default: 1000"},
  };
}

Plan read_plan(const Network& network, Job& job) {
  Plan plan;
  plan.runs = static_cast<std::uint32_t>(job.count("runs", 1, max_runs).value_or(1000));
  plan.seed = job.seed();
  plan.process = read_any_process(network, job);
  read_horizon(plan, job);
  plan.groups = read_groups(network, job);
  plan.starts = read_starts(plan.process.model, network, job);
  return plan;
}

}  // namespace netspread
