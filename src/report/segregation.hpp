#pragma once

#include "report/output.hpp"
#include "theory/threshold/segregation.hpp"

namespace netspread {

/// The summary, text and tables of `segregate`.
Output report_segregation(const Process& process, const Segregation& segregation);

}  // namespace netspread
