#pragma once

#include <string>

#include "model/open_problem.hpp"

namespace netspread {

/// A time or a date, either of which a parameter may hold. Refuses a date that is unclear, or that
/// no dated contacts put on the runs' clock.
Value read_moment(const std::string& text, const std::string& where, OpenProblem& open);

}  // namespace netspread
