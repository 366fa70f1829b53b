#pragma once

#include "base/control.hpp"
#include "model/process.hpp"
#include "theory/threshold/finding.hpp"
#include "theory/threshold/immune_sets.hpp"

namespace netspread {

/// The beta at which r0 is `wanted`, given the `r0` that the process has now. Contacts that follow
/// beta change with it, and others stay. In a model without beta, it finds the one parameter of
/// transmission. Throws NotConverged.
Finding beta_for_r0(Process process, const ImmuneSets& immune, double r0, double wanted,
                    const Control& control);

}  // namespace netspread
