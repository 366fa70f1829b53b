#pragma once

#include "model/intervention.hpp"
#include "model/process.hpp"
#include "options/job.hpp"

namespace netspread {

/// Reads --intervene. `delayed` is as for check_scalings().
std::vector<Intervention> read_interventions(const Process& process, bool delayed, Job& job);

/// Whether --intervene has an action such as "scale".
bool intervenes_by(std::string_view action, const Job& job);

}  // namespace netspread
