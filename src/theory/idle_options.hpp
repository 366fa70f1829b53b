// Options of simulate that can't change an answer from equations. Accepting them lets a user change
// one word of a command to go from simulation to theory.
#pragma once

#include <string_view>

#include "base/job.hpp"

namespace netspread {

/// Those that only concern random runs.
OptionList idle_run_options();
/// Those, and the ones that describe the course of one outbreak.
OptionList idle_outbreak_options();

/// Marks the given ones as read, and names them in one warning, which ends in `why`.
void note_idle_options(const OptionList& options, std::string_view why, Job& job);

}  // namespace netspread
