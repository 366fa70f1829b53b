// Posterior predictive checks: the data beside what the fitted model gives in their place.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "infer/posterior.hpp"

namespace netspread {

struct FitCheck {
  std::string x_name, what;
  std::vector<double> x, data;
  std::vector<double> q05, median, q95;
  std::string doubt;  // a row that the model can hardly give; or empty
};

/// Each count beside those of the outbreaks that follow the whole curve.
FitCheck check_curve(const OpenPlan& open, const CaseCurve& curve, const Posterior& posterior,
                     Control& control);

/// The infections so far, beside free runs from the same starts.
FitCheck check_events(const OpenPlan& open, const EventList& list, const Posterior& posterior,
                      Control& control);

/// The rows that show a case so far, beside free runs that are observed alike. With
/// `by_household` it counts the components by their number of such rows.
FitCheck check_observations(const OpenPlan& open, const Observations& data, bool by_household,
                            const Posterior& posterior, Control& control);

}  // namespace netspread
