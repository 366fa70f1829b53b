#pragma once

#include <cstddef>
#include <vector>

#include "base/control.hpp"
#include "numerics/eigensolver.hpp"

namespace netspread {

double inner(const std::vector<double>& a, const std::vector<double>& b);

/// Progress, as the share of the wanted digits that a relative residual has reached.
double share_converged(double residual);

/// The best vector for the largest eigenvalue of a symmetric map, within `most_steps` products of
/// `start`, which has length 1. The caller checks it.
std::vector<double> lanczos_vector(const LinearMap& map, std::vector<double> start,
                                   std::size_t most_steps, const Control::Phase& phase);

}  // namespace netspread
