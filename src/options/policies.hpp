// --policy and --stop-when.
#pragma once

#include "options/job.hpp"
#include "options/policy_file.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// Lets the model know the policies' parameters, so that --set reaches them.
void add_policy_parameters(const PolicyText& text, const Job& job, Model& model);

/// Fills the plan's statuses and policies. It must have its process and its temporal network.
void read_policies(const PolicyText& text, Plan& plan, Evaluator& evaluator, Job& job);

}  // namespace netspread
