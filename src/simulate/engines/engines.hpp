// The table of engines: what each supports, and which suits a plan.
#pragma once

#include "simulate/engines/engine.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// What a plan may need of an engine. A set of them is their bits together.
enum Feature : unsigned {
  discrete_steps = 1 << 0,
  continuous_time = 1 << 1,
  measures = 1 << 2,  // interventions and policies

  temporal_network = 1 << 3,
  revival = 1 << 4,  // quasi-stationary sampling
  bitstring_model = 1 << 5,
  any_thresholds = 1 << 6,  // linear thresholds beyond those that counts or picks serve
  own_observer = 1 << 7,
  unaligned_contacts = 1 << 8,  // temporal ones that StepContacts can't list

};

struct EngineInfo {
  std::string_view name;
  unsigned supports;
  std::unique_ptr<Engine> (*make)(const Plan&, const Control&);
};

std::span<const EngineInfo> engines();
/// Null if none has that name.
const EngineInfo* engine_named(std::string_view name);

/// Refuses an engine that can't run the plan, saying why.
void check_engine(const EngineInfo& engine, const Plan& plan);

/// The same for so many sets of its Particles.
void check_particles(const EngineInfo& engine, const Plan& plan, std::size_t sets);

/// Goes by the problem, never by the machine, so that a result depends on nothing but its plan.
const EngineInfo& choose_engine(const Plan& plan, const Control& control);

}  // namespace netspread
