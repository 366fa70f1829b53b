// In discrete time a wait is rounded to the nearest step, which moves the mean of a short one.
#pragma once

#include "base/context.hpp"
#include "model/distribution.hpp"

namespace netspread {

enum class Rounding {
  keep_mean,  // by rescaling a law whose mean would move by over 5%
  nearest,
};

/// The mean of a draw that is rounded to a whole number, of at least `least`.
double mean_in_steps(const Distribution& law, int least);

/// The laws to draw from, for waits of at least `least` steps. Refuses a mean below that.
NodePeriods in_steps(NodePeriods periods, int least, const Tracked<Rounding>& rounding,
                     std::string_view where);

}  // namespace netspread
