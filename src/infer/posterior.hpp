#pragma once

#include <string>
#include <vector>

#include "infer/diagnostics.hpp"
#include "infer/unknown.hpp"

namespace netspread {

/// Draws of the unknowns.
struct Posterior {
  std::vector<std::vector<Tuple>> chains;  // of equal length
  std::vector<Agreement> agreement;        // of each unknown
  std::string trouble;  // why it can't be trusted, and what to try; empty if it converged
  std::vector<std::string> notes;
  Tuple best;                 // where the likelihood is highest, if that is exact
  double log_likelihood = 0;  // there
  std::uint32_t particles = 0;

  /// Keeps at most 1,000 evenly spaced draws of each chain, and measures them.
  void take(std::span<const std::span<const Tuple>> draws);

  /// One unknown's draws, chain after chain.
  std::vector<double> draws_of(std::size_t unknown) const;
  /// So many, evenly spaced.
  std::vector<Tuple> some_draws(std::size_t count) const;

  /// Whether every unknown has this many effective draws, and chains that agree closely.
  bool has_reached(double ess) const;

  /// The first half of a `trouble`, if some unknown falls short of the least that can be trusted.
  std::string disagreement(std::span<const Unknown> unknowns) const;
};

}  // namespace netspread
