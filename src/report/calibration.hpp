// The summaries, texts and tables of `calibrate`.
#pragma once

#include <string>
#include <vector>

#include "report/output.hpp"
#include "theory/stationary/calibration.hpp"

namespace netspread {

/// `column` is empty if the one group is the whole network.
Output report_calibration(const Process& process, const std::string& column, const Groups& groups,
                          const std::vector<double>& targets, const Calibration& calibration);

Output report_beta(const Process& process, double beta, double r0);

}  // namespace netspread
