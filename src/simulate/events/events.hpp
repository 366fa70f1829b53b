// The `events` engine: continuous time, exactly, one run at a time.
#pragma once

#include <memory>

#include "simulate/engine.hpp"

namespace netspread {

/// Takes the fastest path that suits the plan (paths.hpp). Tests force the general one.
std::unique_ptr<Engine> make_events(const Plan& plan, const Control& control,
                                    bool force_general = false);

}  // namespace netspread
