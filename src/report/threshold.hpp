#pragma once

#include "report/output.hpp"
#include "theory/threshold.hpp"

namespace netspread {

/// The summary, text and tables of `threshold`.
Output report_threshold(const Process& process, const Threshold& threshold);

}  // namespace netspread
