// Errors of runs that draw their parameters from a fit, by the method of batch means.
//
// The fit's draws are few, and those near each other in a chain are alike, so their mean has an
// error that no number of runs removes. The draws are cut into long stretches of the chains, which
// are nearly independent. The spread between the runs of different stretches then holds both the
// runs' own error and the fit's.
#pragma once

#include <span>
#include <vector>

#include "simulate/plan.hpp"
#include "simulate/statistics/statistics.hpp"

namespace netspread {

inline constexpr std::size_t draw_batch_count = 32;

class DrawBatches {
 public:
  explicit DrawBatches(const Plan& plan);
  explicit DrawBatches(std::vector<double> of_runs) : of_runs_(std::move(of_runs)) {}

  /// Empty if the runs draw nothing from a fit.
  const std::vector<double>& of_runs() const { return of_runs_; }

  /// How many times the standard error of a mean exceeds that of independent runs; at least 1.
  /// There is a value for each run, which is NaN if the run does not count.
  double inflation(std::span<const double> values) const;

  /// Of such values.
  Statistics statistics(std::vector<double> values) const;

  /// The 95% interval of the chance that a run counts.
  Interval chance_interval(std::span<const double> values) const;

 private:
  std::vector<double> of_runs_;
};

struct BatchedRuns {
  std::span<const double> values;
  std::span<const double> batches;  // as DrawBatches::of_runs()
};

/// Of the difference between two samples, of which one or both draw from a fit. The error of a fit
/// that both share cancels, as does the noise of paired runs.
struct BatchedDifference {
  double half_width;  // of the 95% interval of the difference of means
  double p_value;     // of the Kolmogorov-Smirnov distance, by flipping the signs of batches
};
BatchedDifference batched_difference(BatchedRuns first, BatchedRuns second);

}  // namespace netspread
