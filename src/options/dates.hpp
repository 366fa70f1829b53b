#pragma once

#include "simulate/plan.hpp"

namespace netspread {

/// The time on the runs' clock, if the text is a date. Refuses one that is unclear, or that no
/// dated contacts put on that clock.
std::optional<double> read_date_as_time(std::string_view text, const Plan& plan,
                                        std::string_view where);

}  // namespace netspread
