#include "simulate/ensemble.hpp"

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "simulate/events/events.hpp"
#include "simulate/frontier.hpp"
#include "simulate/lanes/lanes.hpp"
#include "simulate/sharing.hpp"
#include "simulate/social/bitstring.hpp"
#include "simulate/social/threshold_runs.hpp"

namespace netspread {
namespace {

constexpr double lanes_bytes_if_chosen = 1e9;

/// Lanes pays for the whole network in each step, and frontier for each run's outbreak. Which is
/// less depends on how far it spreads, so a few short trial runs decide.
std::string choose_engine(const Plan& plan) {
  if (plan.process.time == Time::continuous) return "events";
  const Rule rule = plan.process.model.rule;
  if (!lanes_obstacle(plan).empty()) return "frontier";
  if (plan.runs < 8 || lanes_bytes(plan, 1) > lanes_bytes_if_chosen) return "frontier";
  const double per_step = lanes_work_per_step(plan);
  const auto try_out = rule == Rule::linear_threshold ? try_threshold_runs : try_frontier;
  const FrontierEffort effort = try_out(plan, 1e5 + 2 * per_step);
  constexpr double busy_share = 0.5;
  constexpr double set_up_in_steps = 2;
  const double lanes_work =
      std::ceil(plan.runs / 256.0) * per_step * (busy_share * effort.most_steps + set_up_in_steps);
  return lanes_work < effort.work_per_run * plan.runs ? "lanes" : "frontier";
}

std::unique_ptr<Engine> make_engine(const std::string& name, const Plan& plan,
                                    const Control& control) {
  if (name == "events") return make_events(plan, control);
  if (name == "lanes") return make_lanes(plan, control);
  if (plan.process.model.rule == Rule::bitstring) return make_bitstring(plan);
  if (plan.process.model.rule == Rule::linear_threshold) return make_threshold_runs(plan);
  return make_frontier(plan);
}

}  // namespace

OptionList engine_options() {
  return {{"engine", OptionKind::value, "NAME",
           "auto (default); lanes for many runs; frontier for few runs or small outbreaks; events "
           "for continuous time"}};
}

std::string read_engine(const Plan& plan, Job& job) {
  std::string name = job.choice("engine", {"auto", "lanes", "frontier", "events"});
  const bool continuous = plan.process.time == Time::continuous;
  if (name != "auto" && continuous != (name == "events")) {
    refuse("--engine {} runs in {} time only; leave it out, or change --time", name,
           continuous ? "discrete" : "continuous");
  }
  if (name == "lanes" && !lanes_obstacle(plan).empty()) {
    refuse("--engine lanes can't run this: {}; use --engine frontier", lanes_obstacle(plan));
  }
  if (const double bytes = name == "lanes" ? lanes_bytes(plan, worker_count()) : 0;
      bytes > 1e8 && bytes > 0.8 * memory_limit()) {
    refuse(
        "--engine lanes would need {:.1f} GB here, and only {:.1f} GB can be spared; use --engine "
        "frontier, or fewer --threads",
        bytes / 1e9, 0.8 * memory_limit() / 1e9);
  }
  return name;
}

Ensemble simulate(const Plan& plan, const std::string& engine, Control& control, Sharing* sharing) {
  const std::string name = engine == "auto" ? choose_engine(plan) : engine;
  const auto prepared = make_engine(name, plan, control);
  Outcomes outcomes(plan);
  Sharing alone;
  Tally tally = (sharing != nullptr ? *sharing : alone).gather(*prepared, plan, outcomes, control);
  return {name, std::move(tally), std::move(outcomes)};
}

}  // namespace netspread
