#include "simulate/engines/engines.hpp"
#include <algorithm>
#include <cmath>
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "simulate/engines/events/events.hpp"
#include "simulate/engines/frontier/agenda.hpp"
#include "simulate/engines/frontier/bitstring.hpp"
#include "simulate/engines/frontier/linear_threshold.hpp"
#include "simulate/engines/lanes/lanes.hpp"

namespace netspread {
namespace {

std::unique_ptr<Engine> make_stepper(const Plan& plan, const Control& control) {
  if (plan.process.model.has_reactions())
    return suits_agenda(plan) ? make_agenda(plan, control) : make_frontier(plan);
  return plan.process.model.dynamics == Dynamics::bitstring ? make_bitstring(plan)
                                                            : make_threshold_runs(plan);
}

constexpr EngineInfo engine_table[] = {
    {"lanes", methods::lanes, make_lanes},
    {"frontier", methods::frontier, make_stepper},
    {"events", methods::events, make_events},
};

constexpr const EngineInfo& lanes_engine = engine_table[0];
constexpr const EngineInfo& frontier_engine = engine_table[1];
constexpr const EngineInfo& events_engine = engine_table[2];

}  // namespace

std::span<const EngineInfo> engines() {
  return engine_table;
}

const EngineInfo* engine_named(std::string_view name) {
  const auto found = std::ranges::find(engines(), name, &EngineInfo::name);
  return found == engines().end() ? nullptr : &*found;
}

void check_engine(const EngineInfo& engine, const Plan& plan) {
  engine.method.require(traits_of(plan));
  const double bytes = &engine == &lanes_engine ? lanes_bytes(plan, worker_count()) : 0;
  if (bytes > 1e8 && bytes > 0.8 * memory_limit()) {
    refuse(
        "--engine lanes would need {:.1f} GB here, and only {:.1f} GB can be spared; use --engine "
        "frontier, or fewer --threads",
        bytes / 1e9, 0.8 * memory_limit() / 1e9);
  }
}

double paused_bytes(const EngineInfo& engine, const Plan& plan) {
  if (&engine == &lanes_engine) return lanes_bytes(plan, plan.runs);
  const auto statuses = static_cast<double>(plan.policies.statuses.size());
  return plan.runs * (3e4 + (64 + 16 * statuses) * plan.network().node_count());
}

// Lanes pays for the whole network in each step, and frontier for each run's outbreak. Which is
// less depends on how far it spreads, so a few short trial runs decide.
const EngineInfo& choose_engine(const Plan& plan, const Control& control) {
  constexpr double most_lanes_bytes = 1e9, busy_share = 0.5, set_up_in_steps = 2;
  if (plan.process.time == Time::continuous) return events_engine;
  if (plan.runs < 8 || !methods::lanes.serves(traits_of(plan)) ||
      lanes_bytes(plan, 1) > most_lanes_bytes) {
    return frontier_engine;
  }
  // Runs that are paused all take memory at once.
  if (plan.policies.steered && paused_bytes(frontier_engine, plan) > most_lanes_bytes)
    return lanes_engine;
  const double per_step = lanes_work_per_step(plan);
  const TrialEffort effort = frontier_engine.make(plan, control)->try_out(1e5 + 2 * per_step);
  const double lanes_work =
      std::ceil(plan.runs / 256.0) * per_step * (busy_share * effort.most_steps + set_up_in_steps);
  return lanes_work < effort.work_per_run * plan.runs ? lanes_engine : frontier_engine;
}

}  // namespace netspread
