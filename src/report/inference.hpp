#pragma once

#include "infer/checks.hpp"
#include "infer/histories/sampler.hpp"
#include "report/output.hpp"

namespace netspread {

Output report_inference(const OpenPlan& open, const Observations& data,
                        const HistoryPosterior& found, const FitCheck& check,
                        const std::string& time_unit);

}  // namespace netspread
