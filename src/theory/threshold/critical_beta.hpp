#pragma once

#include "base/context.hpp"
#include "model/open_problem.hpp"
#include "model/process.hpp"
#include "theory/threshold/finding.hpp"
#include "theory/threshold/immune_sets.hpp"

namespace netspread {

struct CriticalBeta : Finding {
  bool is_factor = false;  // on the given beta, as that differs from contact to contact
};

/// The beta at which r0 is `wanted`, given the `r0` that the process has now. All that depends on
/// beta changes with it. In a model without beta, it finds the one parameter of transmission.
/// Throws NotConverged.
CriticalBeta beta_for_r0(const Process& process, const ImmuneSets& immune, double r0, double wanted,
                         const OpenProblem& open, Context& context);

}  // namespace netspread
