#pragma once

#include "report/output.hpp"
#include "theory/threshold/verdict.hpp"

namespace netspread {

/// The summary, text and tables of `threshold`.
Output report_threshold(const Process& process, const EpidemicThreshold& threshold,
                        const Verdict& verdict);

}  // namespace netspread
