#pragma once

#include "model/intervention.hpp"
#include "model/process.hpp"
#include "options/job.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// Adds each --intervene to the plan; an isolation as a policy.
void read_interventions(Plan& plan, Job& job);

/// Whether --intervene has an action such as "scale".
bool intervenes_by(std::string_view action, const Job& job);

}  // namespace netspread
