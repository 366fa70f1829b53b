// --cases, and what its counts mean.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "options/job.hpp"

namespace netspread {

OptionList curve_options();

/// The unknowns that belong to the counts, and not to the model.
inline const std::vector<std::string> curve_unknowns = {"reported", "dispersion"};

/// Also sets the plan's times. `time_unit` becomes "day" if dates need one.
CaseCurve read_case_curve(OpenPlan& open, std::string& time_unit, Job& job);

}  // namespace netspread
