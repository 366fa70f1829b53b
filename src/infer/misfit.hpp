// Tests of whether data could have come from a fitted model. Each raises a false alarm for
// under one data set in 200.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace netspread {

using Replicates = std::vector<std::vector<double>>;  // [point][replicate]

/// The point at which the data lie furthest out, if they lie clearly further out than any replicate
/// does, at one point or over all.
std::optional<std::size_t> outlying_point(std::span<const double> data,
                                          const Replicates& replicates);

/// Rows that are off their predictions.
struct OffRows {
  enum class Way { above, below, scattered };
  std::size_t first, last;
  Way way;
};

/// `scores` are independent and standard normal under the model, or less spread; 0 for a blank row.
std::optional<OffRows> rows_off_prediction(std::span<const double> scores);

/// The standard normal score of a count, from the chances of one at most and at least as high.
double normal_score(double at_most, double at_least);

}  // namespace netspread
