#include "simulate/engines/engines.hpp"
#include <algorithm>
#include <cmath>
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "model/social.hpp"
#include "simulate/engines/events/events.hpp"
#include "simulate/engines/frontier/agenda.hpp"
#include "simulate/engines/frontier/bitstring.hpp"
#include "simulate/engines/frontier/linear_threshold.hpp"
#include "simulate/engines/lanes/lanes.hpp"
#include "simulate/engines/lanes/step_contacts.hpp"

namespace netspread {
namespace {

std::unique_ptr<Engine> make_stepper(const Plan& plan, const Control& control) {
  if (plan.process.model.has_reactions())
    return suits_agenda(plan) ? make_agenda(plan, control) : make_frontier(plan);
  return plan.process.model.dynamics == Dynamics::bitstring ? make_bitstring(plan)
                                                            : make_threshold_runs(plan);
}

constexpr unsigned observed_features =
    measures | temporal_network | revival | own_observer | unaligned_contacts;
constexpr EngineInfo engine_table[] = {
    {"lanes", discrete_steps | measures | temporal_network, make_lanes},
    {"frontier", discrete_steps | observed_features | bitstring_model | any_thresholds,
     make_stepper},
    {"events", continuous_time | observed_features, make_events},
};
constexpr const EngineInfo& lanes_engine = engine_table[0];
constexpr const EngineInfo& frontier_engine = engine_table[1];
constexpr const EngineInfo& events_engine = engine_table[2];

constexpr std::pair<Feature, const char*> obstacles[] = {
    {unaligned_contacts,
     "its runs go through the contacts together, in at most 20 million steps of contact; so it has "
     "no start=random, and a period must be whole steps"},
    {revival, "it can't restart a run from its past"},
    {bitstring_model, "the model bitstring goes a run at a time"},
    {any_thresholds,
     "it takes fixed thresholds without weights, or thresholds from uniform:0,1 with weights "
     "into each node that add up to at most 1"},
    {own_observer, "it can't show single moves"},
};

unsigned features_of(const Plan& plan) {
  const Process& process = plan.process;
  unsigned features = process.time == Time::discrete ? discrete_steps : continuous_time;
  if (!plan.interventions.empty() || !plan.policies.empty()) features |= measures;
  if (plan.temporal) features |= temporal_network;
  if (plan.temporal && process.time == Time::discrete && !lanes::StepContacts::serves(plan))
    features |= unaligned_contacts;
  if (plan.quasi_stationary) features |= revival;
  if (plan.observer != nullptr) features |= own_observer;
  if (process.model.dynamics == Dynamics::bitstring) features |= bitstring_model;
  if (process.model.dynamics == Dynamics::linear_threshold && !picks_one_neighbour(process) &&
      (process.thresholds.drawn || !plan.network().weights.empty())) {
    features |= any_thresholds;
  }
  return features;
}

}  // namespace

std::span<const EngineInfo> engines() {
  return engine_table;
}

const EngineInfo* engine_named(std::string_view name) {
  const auto found = std::ranges::find(engines(), name, &EngineInfo::name);
  return found == engines().end() ? nullptr : &*found;
}

void check_engine(const EngineInfo& engine, const Plan& plan) {
  const unsigned lacking = features_of(plan) & ~engine.supports;
  if ((lacking & (discrete_steps | continuous_time)) != 0) {
    refuse("--engine {} runs in {} time only; leave it out, or change --time", engine.name,
           (lacking & continuous_time) != 0 ? "discrete" : "continuous");
  }
  for (const auto& [feature, obstacle] : obstacles) {
    if ((lacking & feature) == 0) continue;
    refuse("--engine {} can't run this: {}; use --engine frontier", engine.name, obstacle);
  }
  const double bytes = &engine == &lanes_engine ? lanes_bytes(plan, worker_count()) : 0;
  if (bytes > 1e8 && bytes > 0.8 * memory_limit()) {
    refuse(
        "--engine lanes would need {:.1f} GB here, and only {:.1f} GB can be spared; use --engine "
        "frontier, or fewer --threads",
        bytes / 1e9, 0.8 * memory_limit() / 1e9);
  }
}

void check_particles(const EngineInfo& engine, const Plan& plan, std::size_t sets) {
  constexpr double event_bytes_per_node = 64;
  const unsigned lacking = features_of(plan) & ~engine.supports;
  for (const auto& [feature, obstacle] : obstacles) {
    if ((lacking & feature) != 0)
      refuse("the particle filter runs on the engine {}, which can't run this: {}", engine.name,
             obstacle);
  }
  const double each = &engine == &lanes_engine
                          ? lanes_bytes(plan, 1)
                          : event_bytes_per_node * plan.runs * plan.network().node_count();
  if (const double bytes = each * static_cast<double>(sets); bytes > 0.8 * memory_limit()) {
    refuse(
        "the particle filter would need {:.1f} GB here, and only {:.1f} GB can be spared; fit a "
        "part of the network",
        bytes / 1e9, 0.8 * memory_limit() / 1e9);
  }
}

// Lanes pays for the whole network in each step, and frontier for each run's outbreak. Which is
// less depends on how far it spreads, so a few short trial runs decide.
const EngineInfo& choose_engine(const Plan& plan, const Control& control) {
  constexpr double most_lanes_bytes = 1e9, busy_share = 0.5, set_up_in_steps = 2;
  if (plan.process.time == Time::continuous) return events_engine;
  if (plan.runs < 8 || (features_of(plan) & ~lanes_engine.supports) != 0 ||
      lanes_bytes(plan, 1) > most_lanes_bytes) {
    return frontier_engine;
  }
  const double per_step = lanes_work_per_step(plan);
  const TrialEffort effort = frontier_engine.make(plan, control)->try_out(1e5 + 2 * per_step);
  const double lanes_work =
      std::ceil(plan.runs / 256.0) * per_step * (busy_share * effort.most_steps + set_up_in_steps);
  return lanes_work < effort.work_per_run * plan.runs ? lanes_engine : frontier_engine;
}

}  // namespace netspread
