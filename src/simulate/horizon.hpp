#pragma once

#include "simulate/plan.hpp"

namespace netspread {

/// Reads --until and --every, or chooses them to suit the rest of the plan.
void read_horizon(Plan& plan, Job& job);

/// For a process that is followed with no end in time.
void note_endless_imports(const Process& process, Warnings& warnings);

}  // namespace netspread
