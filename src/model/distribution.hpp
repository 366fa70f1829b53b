#pragma once

#include <cstdint>
#include <optional>

#include "base/random.hpp"

namespace netspread {

/// The law of a number that is not negative: a waiting time, or a value drawn for each node.
class Distribution {
 public:
  enum class Kind { fixed, uniform, exponential, gamma, lognormal, weibull };

  /// Fixed if the ends are equal.
  static Distribution uniform(double low, double high);
  static Distribution exponential(double mean) { return {Kind::exponential, mean, 1, mean}; }
  static Distribution gamma(double shape, double mean) {
    return {Kind::gamma, mean, shape, mean / shape};
  }
  static Distribution weibull(double shape, double mean);
  static Distribution lognormal(double mean, double sd);

  Kind kind() const { return kind_; }
  bool is_fixed() const { return kind_ == Kind::fixed; }
  double mean() const { return mean_; }
  /// Of an exponential, gamma or Weibull law.
  double shape() const { return first_; }
  double sample(Random& random) const;
  /// The chance of a value above x.
  double survival(double x) const;

  /// As a sojourn in discrete time: rounded to the nearest step, and at least 1.
  std::uint32_t sample_steps(Random& random) const;
  /// The chance that sample_steps() is above `steps`.
  double steps_survival(std::uint32_t steps) const;

 private:
  Distribution(Kind kind, double mean, double first, double second)
      : kind_(kind), mean_(mean), first_(first), second_(second) {}

  Kind kind_;
  double mean_;
  double first_;   // the low end, the shape, or the mean of the logarithm
  double second_;  // the high end, the scale, or the standard deviation of the logarithm
};

}  // namespace netspread
