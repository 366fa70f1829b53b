// Fits the unknowns by the method that the data call for.
#pragma once

#include "infer/checks.hpp"

namespace netspread {

struct Fit {
  std::string method;
  Posterior posterior;
  FitCheck check;
};

Fit fit(const OpenPlan& open, const CaseCurve& curve, Control& control);
Fit fit(const OpenPlan& open, const EventList& list, Control& control);
Fit fit(const OpenPlan& open, const Observations& data, Control& control);

/// Two unknowns, and the correlation of their ranks in the posterior.
struct UnknownPair {
  std::size_t first, second;
  double correlation;
};

/// All pairs, those that go together most closely first.
std::vector<UnknownPair> pairs_of_unknowns(const Posterior& posterior);

}  // namespace netspread
