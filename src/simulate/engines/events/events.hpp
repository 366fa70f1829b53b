// The `events` engine: continuous time, exactly, one run at a time.
#pragma once

#include <memory>

#include "simulate/engines/engine.hpp"

namespace netspread {

/// Takes the fastest method that suits the plan (paths.hpp).
std::unique_ptr<Engine> make_events(const Plan& plan, const Control& control);
/// Always the general one, so that tests can hold it against the others.
std::unique_ptr<Engine> make_next_reaction(const Plan& plan, const Control& control);

}  // namespace netspread
