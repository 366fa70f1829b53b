#pragma once

#include "model/policy.hpp"
#include "options/job.hpp"
#include "options/policy_file.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// What the policies of a plan are read against.
struct PolicySetting {
  const Plan& plan;  // with its process, times and statuses
  Evaluator& evaluator;
  Job& job;
};

/// `number` counts from 1, and names a policy that has no name.
Policy read_policy(const PolicySection& section, std::size_t number, const PolicySetting& setting);

}  // namespace netspread
