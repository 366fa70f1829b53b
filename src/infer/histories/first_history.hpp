// A history to start a chain from. It spreads from random starts, a node at a time, and moves the
// starts towards any case that it could not reach.
#pragma once

#include "infer/histories/course_sampler.hpp"

namespace netspread {

struct HistorySetting {
  const Plan& plan;
  const Evidence& evidence;
  const HistoryRates& rates;
  History& history;
  CourseSampler& sampler;
  Random& random;
  const Control& control;
};

/// Gives every node a course that agrees with its rows, with few orphans and if possible none.
/// Refuses the rows of a node that has no such course, or too few nodes for the starts.
void find_first_history(const HistorySetting& setting);

}  // namespace netspread
