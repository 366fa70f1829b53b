// The table of engines: what each supports, and which suits a plan.
#pragma once

#include "simulate/engines/engine.hpp"
#include "simulate/methods.hpp"
#include "simulate/plan.hpp"

namespace netspread {

struct EngineInfo {
  std::string_view name;
  const Method& method;
  std::unique_ptr<Engine> (*make)(const Plan&, const Control&);
};

std::span<const EngineInfo> engines();
/// Null if none has that name.
const EngineInfo* engine_named(std::string_view name);

/// Refuses an engine that can't run the plan, saying why.
void check_engine(const EngineInfo& engine, const Plan& plan);

/// The most memory that all the plan's runs need while they are paused.
double paused_bytes(const EngineInfo& engine, const Plan& plan);

/// Goes by the problem, never by the machine, so that a result depends on nothing but its plan.
const EngineInfo& choose_engine(const Plan& plan, const Control& control);

}  // namespace netspread
