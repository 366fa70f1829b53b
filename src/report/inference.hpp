#pragma once

#include "infer/histories/sampler.hpp"
#include "report/output.hpp"

namespace netspread {

Output report_inference(const OpenPlan& open, const Observations& data,
                        const HistoryPosterior& found, const std::string& time_unit);

}  // namespace netspread
