// The susceptibility of each group that gives it a wanted stationary share of infected nodes.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "model/process.hpp"
#include "network/attributes.hpp"

namespace netspread {

struct Calibration {
  std::vector<double> susceptibility;  // by group
  std::vector<double> achieved;        // by group, from a fresh solution with those values
  std::vector<double> infected;        // by node
};

/// Replaces whatever susceptibility the process has. Refuses a model without a stationary state and
/// a target that is out of reach. Throws NotConverged.
Calibration calibrate(const Process& process, const Groups& groups,
                      const std::vector<double>& targets, bool well_mixed, const Control& control);

}  // namespace netspread
