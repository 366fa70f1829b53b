// The summaries, text, tables and charts of `immunize` and `influence`.
#pragma once

#include <vector>

#include "decide/immunization.hpp"
#include "decide/influence.hpp"
#include "report/output.hpp"

namespace netspread {

Output report_immunization(const Plan& plan, const Immunization& result);

Output report_influence(const Plan& plan, const Influence& found,
                        const std::vector<Strategy>& strategies);

}  // namespace netspread
