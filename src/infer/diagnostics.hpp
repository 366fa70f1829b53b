// Whether chains agree, by the rank-normalised split diagnostics of [Vehtari2021].
#pragma once

#include <span>
#include <vector>

namespace netspread {

inline constexpr std::size_t chain_count = 4;

struct Agreement {
  double r_hat = 1;  // near 1 if the chains and their halves agree, in place and in spread
  double ess = 0;    // how many independent draws they are worth
};

/// Of one number in chains of equal length. Chains that never moved are worth nothing.
Agreement agreement_of(const std::vector<std::vector<double>>& chains);

/// Each value's place among them all, as a quantile of the normal law.
std::vector<double> normal_scores(std::span<const double> values);

/// Of sorted values, with interpolation.
double sorted_quantile(std::span<const double> sorted, double share);

}  // namespace netspread
