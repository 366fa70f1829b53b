// The ways in which the events engine can run a plan. All are exact.
#pragma once

#include <memory>

#include "simulate/engines/engine.hpp"
#include "simulate/engines/events/setup.hpp"

namespace netspread::events {

/// How many events may pass between checks for cancelling.
inline constexpr std::uint32_t events_per_check = 1024;

/// For SI, SIR, SEIR and the like, where nobody is infected twice. See event_driven.cpp.
std::unique_ptr<Runner> one_way_runner(const Setup& setup);
/// For SIS, SIRS, competing strains and the like, unless most attempts would be wasted.
std::unique_ptr<Runner> recurrent_runner(const Setup& setup);
enum class Pausing { ruled_out, allowed };

/// For everything. See next_reaction.cpp.
std::unique_ptr<Runs> general_runs(const Setup& setup, Pausing pausing);

}  // namespace netspread::events
