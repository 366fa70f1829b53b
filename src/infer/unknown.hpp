#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/distribution.hpp"

namespace netspread {

inline constexpr std::size_t max_unknowns = 20;

/// A parameter and its prior. Samplers move on a coordinate without bounds: the log odds within a
/// range, or else the logarithm.
struct Unknown {
  std::string name;
  double low = 0, high = 0;
  std::optional<Distribution> law;  // in place of the range

  double value_at(double coordinate) const;
  double coordinate_of(double value) const;
  /// The prior's density on the coordinate.
  double log_prior(double coordinate) const;

  double density(double value) const;
  double quantile(double share) const;
  double draw_coordinate(Random& random) const;
};

using Tuple = std::vector<double>;  // a number for each unknown

Tuple values_at(std::span<const Unknown> unknowns, const Tuple& coordinates);
double log_prior(std::span<const Unknown> unknowns, const Tuple& coordinates);
Tuple draw_coordinates(std::span<const Unknown> unknowns, Random& random);

/// Like that, but half of the time towards small values, as a range is often far too wide.
Tuple draw_trial_coordinates(std::span<const Unknown> unknowns, Random& random);

}  // namespace netspread
