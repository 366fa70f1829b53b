// Data from which a whole kind of row is missing. Taken at their word, they give a sure and wrong
// fit.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"

namespace netspread {

/// Refuses events that lack a kind of move, such as recovery, that the model makes all but sure.
void refuse_unlisted_moves(const OpenPlan& open, const EventList& list);

/// Refuses many households that all, or far too nearly all, have a case, if the starts are taken to
/// fall by chance.
void refuse_recruited_households(const Plan& plan, const Observations& data,
                                 const Control& control);

}  // namespace netspread
