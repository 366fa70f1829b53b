// A stored scenario, fit or study keeps its meaning when a default changes: the options that it
// left out are spelt out here, as its version understood them. No other code knows an earlier
// default.
#pragma once

#include "options/job.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// The version whose defaults a record of this version goes by; empty if they are today's.
std::string defaults_of(std::string_view version);

/// For a job whose `defaults` are an earlier version's.
void assume_earlier_defaults(std::string_view command, Job& job);
/// The one that depends on the model and its policies.
void assume_earlier_cut_off(const Plan& plan, Job& job);

}  // namespace netspread
