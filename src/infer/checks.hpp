// Posterior predictive checks: the data beside what the fitted model gives in their place.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "infer/posterior.hpp"

namespace netspread {

struct FitCheck {
  struct Band {
    std::vector<double> q05, median, q95;
  };

  std::string x_name, what;
  std::vector<double> x, data;
  Band band;
  Band ahead;          // of a curve: each row given only those before it
  std::string misfit;  // where the data are unlike what the fitted model gives; or empty
  std::string doubt;   // a row that the model can hardly give; or empty
};

/// Each count beside those of the outbreaks that follow the whole curve. Those would follow
/// a wrong model too, so it is judged by its predictions one row ahead.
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
