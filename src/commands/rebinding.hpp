#pragma once

#include <utility>

#include "model/bind.hpp"
#include "options/job.hpp"
#include "options/model.hpp"
#include "theory/threshold/critical_beta.hpp"

namespace netspread {

/// For a process that was read from this job. Both must outlive the result.
inline Rebind rebinding(const Process& process, Job& job) {
  return [&process, &job](const std::string& name, double value) {
    Parameters parameters = read_parameters(job);
    parameters.given = process.given;
    parameters.given[name] = {value, fmt::format("{}", value), name};
    // The notes on a trial value are not about the user's model.
    Warnings kept = job.warnings;
    try {
      Process rebound = bind_model(process.model, *process.network, parameters, job);
      job.warnings = std::move(kept);
      return rebound;
    } catch (const InputError&) {
      job.warnings = std::move(kept);
      throw;
    }
  };
}

}  // namespace netspread
