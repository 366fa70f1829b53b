#include "simulate/plan.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "model/read_process.hpp"
#include "simulate/horizon.hpp"
#include "simulate/quasi_stationary.hpp"

namespace netspread {
namespace {

void read_delay(Plan& plan, Job& job) {
  const auto text = job.text("transmission_delay");
  if (!text) return;
  Spec spec(*text, "--transmission-delay");
  const Process& process = plan.process;
  if (process.time == Time::discrete) refuse("{}: it needs --time continuous", spec.where());
  plan.delay = Distribution::read(spec);
  if (!plan.delay || plan.delay->mean() == 0) {
    refuse(
        "{}: write a delay above 0, like fixed:2, gamma:shape=2,mean=5, lognormal:mean=5,sd=2 or "
        "weibull:shape=2,mean=5",
        spec.where());
  }
  const Adjacency& out = plan.network().out;
  double least = 1, most = 0;
  for (const Contact& contact : process.contacts) {
    for (NodeId node = 0; infects(process.model, contact) && node < out.node_count(); ++node) {
      for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
        const double chance = contact.strength(node, out.ends[arc], arc);
        least = std::min(least, chance);
        most = std::max(most, chance);
      }
    }
  }
  if (most > 1 + 1e-12) {
    refuse(
        "{}: with a delay, beta x infectivity x susceptibility is the chance that an attempt "
        "succeeds, but it reaches {:g}; keep it at most 1, or leave --beta out",
        spec.where(), most);
  }
  if (least >= 1 && !plan.network().weights.empty()) {
    job.warnings.add("weights above 0 change nothing while each attempt succeeds; lower --beta");
  }
}

void read_course(Plan& plan, Job& job) {
  const Process& process = plan.process;
  for (const OptionInfo& option : course_options()) {
    if (process.model.rule == Rule::reactions || !job.has(std::string(option.name))) continue;
    refuse("{} needs a model of states and reactions, which {} is not", flag_name(option.name),
           process.model.name);
  }
  read_delay(plan, job);
  plan.schedule = Schedule::read(plan.network(), job);
  const auto reads_edges = [](const Contact& contact) { return !contact.arc_betas.empty(); };
  if (plan.schedule &&
      (!plan.network().weights.empty() || std::ranges::any_of(process.contacts, reads_edges))) {
    refuse("--temporal weighs a contact by how long it lasts; leave out --weight and edge columns");
  }
  plan.interventions = read_interventions(process, plan.delay.has_value(), job);
  if (const auto runs = job.text("log_runs")) {
    plan.logged_runs = static_cast<std::uint32_t>(
        *runs == "all" ? plan.runs : parse_count(*runs, "--log-runs", 0, plan.runs));
    if (plan.logged_runs > max_logged_events) {
      refuse("--log-runs: a log holds at most {}; log fewer runs",
             counted(max_logged_events, "event"));
    }
  }
  plan.quasi_stationary = job.flag("quasi_stationary");
}

}  // namespace

Groups read_groups(const Network& network, Job& job) {
  const auto column = job.text("group_by");
  if (!column) return {};
  Groups groups = groups_by(network, *column, "--group-by");
  job.columns_used.insert(lower(*column));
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

OptionList plan_options() {
  using enum OptionKind;
  return {
      {"until", value, "T",
       "When to stop. Default: once nothing can change, or 100 if the model can go on for ever"},
      {"every", value, "DT", "The spacing of the curves' points"},
      {"group_by", value, "COLUMN", "Also gives results for each value of a node column"},
      {"runs", value, "N", "How many runs. Default: 1000"},
      {"run_seed", value, "N",
       "Seeds the runs alone, so that --seed can hold a generated network, a split or drawn values "
       "fixed. Default: --seed"},
  };
}

OptionList course_options() {
  using enum OptionKind;
  return {
      {"transmission_delay", value, "PERIOD",
       "In continuous time, the wait for each attempt to infect along an edge, written like a "
       "period. --beta is then the chance that it succeeds, by default 1"},
      {"temporal", value, "SPEC",
       "Follows the times of a contact list: once:resolution=20 or repeat:resolution=20. Add "
       "unit=3600, start=TIME or period=86400, in the file's unit"},
      {"intervene", list, "ACTION",
       "immunize:CHOICE, infect:CHOICE, isolate:CHOICE or scale:beta=0.5, with at=TIME or "
       "from=TIME,to=TIME"},
      {"log_runs", value, "N|all",
       "Logs the first N runs: events.csv, transmissions.csv and generations.csv"},
      {"quasi_stationary", flag, "",
       "For SIS: a run that dies out goes on from its own past, which shows the real threshold"},
  };
}

Plan read_plan(const Network& network, Job& job) {
  Plan plan;
  plan.runs = static_cast<std::uint32_t>(job.count("runs", 1, max_runs).value_or(1000));
  plan.setup_seed = job.seed();
  plan.seed =
      job.count("run_seed", 0, std::numeric_limits<std::int64_t>::max()).value_or(plan.setup_seed);
  plan.process = read_any_process(network, job);
  read_course(plan, job);
  read_horizon(plan, job);
  plan.groups = read_groups(network, job);
  plan.starts = read_starts(plan.process.model, network, job);
  if (plan.quasi_stationary) check_quasi_stationary(plan);
  return plan;
}

}  // namespace netspread
