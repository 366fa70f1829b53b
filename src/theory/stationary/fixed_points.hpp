// The fixed points of the well-mixed equations, and whether they are stable.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "network/attributes.hpp"
#include "theory/mean_field/stages.hpp"

namespace netspread {

struct FixedPoint {
  std::string kind;                               // "disease-free", "endemic" or "final"
  std::string stability;                          // "stable", "unstable" or "neutral"
  Probabilities chances;                          // [state][node]
  std::vector<std::complex<double>> eigenvalues;  // of the Jacobian, the deciding one first
};

/// The one without infection, that of each strain alone, and the one that `start` leads to. Gives
/// a warning instead of what it can't find.
std::vector<FixedPoint> well_mixed_fixed_points(const Process& process, const Groups& groups,
                                                const Probabilities& start, Context& context);

}  // namespace netspread
