#pragma once

#include "report/output.hpp"
#include "theory/threshold/threshold.hpp"

namespace netspread {

/// The summary, text and tables of `threshold`.
Output report_threshold(const Process& process, const EpidemicThreshold& threshold);

}  // namespace netspread
