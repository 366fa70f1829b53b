// The exact likelihood of who was infected in the end, in households and other small components
// [Ball1986] [Addy1991].
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"

namespace netspread {

/// In one component: the members who were infected or not observed.
inline constexpr std::size_t max_household_cases = 10;

/// Empty unless all that the data say is who was infected by the end, and the components are
/// small and independent. Both must outlive the result.
MakeLikelihood final_size_likelihood(const OpenPlan& open, const Observations& data,
                                     const Control& control);

}  // namespace netspread
