// The cost of policies as one figure, so that policies with different statuses can be compared.
#pragma once

#include "report/output.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Whether a status takes a node's contacts away, unlike a mark or a vaccine: it lowers `contacts`
/// in some layer, or for a while stops transmission one way.
bool costs_time(const Policies& policies, std::size_t status);

/// Where there are statuses, adds `time_lost` to the summary and the table of runs: the person-time
/// in those that cost time.
void report_time_lost(const Plan& plan, const Outcomes& outcomes, Output& output);

/// A sentence for the answer. Empty if no status costs time.
std::string time_lost_answer(const Json& summary);

}  // namespace netspread
