#pragma once

#include "infer/fit.hpp"
#include "report/output.hpp"

namespace netspread {

Output report_fit(const OpenPlan& open, const Fit& fit, const std::string& time_unit,
                  Warnings& warnings);

/// The summary's first keys, for `fit` and `infer`.
Output output_of_inference(const Plan& plan, const Posterior& posterior,
                           const std::string& time_unit);

/// Adds the unknowns to the summary, the tables and the charts. Returns their part of the text.
std::string report_unknowns(const OpenPlan& open, const Posterior& posterior, Output& output);

/// The paragraph that takes the place of an answer if the chains did not converge.
/// Empty if it converged and fits.
std::string warning_paragraph(const Posterior& posterior, const FitCheck& check);

/// Adds whether the model fits, with the table and the chart that show it.
void report_check(const FitCheck& check, Output& output);

/// Adds to the result of `simulate --fitted` the values that each run had.
void report_drawn_parameters(const Plan& plan, Output& output);

/// The rows at time 0, from which `simulate --fitted` starts.
Table starts_table(const Plan& plan, const EventList& list);

}  // namespace netspread
