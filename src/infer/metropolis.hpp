// Adaptive Metropolis-Hastings, for a likelihood that is exact or an unbiased estimate
// [Andrieu2010].
//
// Each chain finds the posterior by itself. Then they go on in rounds, with proposals fitted to
// their past, until they agree or the budget is spent.
#pragma once

#include "infer/likelihood.hpp"
#include "infer/posterior.hpp"

namespace netspread {

inline constexpr std::uint32_t max_particles = 4096;

/// Refuses data that no values explain.
Posterior sample_posterior(std::span<const Unknown> unknowns, const MakeLikelihood& make,
                           std::uint64_t seed, Control& control);

}  // namespace netspread
