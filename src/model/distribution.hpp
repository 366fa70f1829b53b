#pragma once

#include <cstdint>
#include <optional>

#include <compare>
#include <map>
#include <span>
#include "base/random.hpp"

namespace netspread {

/// The law of a number that is not negative: a waiting time, or a value drawn for each node.
class Distribution {
 public:
  enum class Kind { fixed, uniform, exponential, gamma, lognormal, weibull, normal };

  /// Fixed if the ends are equal.
  static Distribution uniform(double low, double high);
  static Distribution exponential(double mean) { return {Kind::exponential, mean, 1, mean}; }
  static Distribution gamma(double shape, double mean) {
    return {Kind::gamma, mean, shape, mean / shape};
  }
  static Distribution weibull(double shape, double mean);
  static Distribution lognormal(double mean, double sd);

  /// The normal law with this mean and sd, given that its value is above 0.
  static Distribution normal(double mean, double sd);

  auto operator<=>(const Distribution&) const = default;

  Kind kind() const { return kind_; }
  bool is_fixed() const { return kind_ == Kind::fixed; }
  double mean() const { return mean_; }
  /// Of an exponential, gamma or Weibull law.
  double shape() const { return first_; }
  double sample(Random& random) const;
  /// The chance of a value above x.
  double survival(double x) const;
  /// Of a law that is not fixed.
  double density(double x) const;
  /// The value below which this share lies, to about twelve digits.
  double quantile(double share) const;

  /// The law of a draw times a positive factor.
  Distribution scaled(double factor) const;

  /// As a sojourn in discrete time: rounded to the nearest step, and at least 1.
  std::uint32_t sample_steps(Random& random) const;
  /// The chance that sample_steps() is above `steps`.
  double steps_survival(std::uint32_t steps) const;

 private:
  Distribution(Kind kind, double mean, double first, double second)
      : kind_(kind), mean_(mean), first_(first), second_(second) {}

  Kind kind_;
  double mean_;
  double first_;   // the low end, the shape, or the mean of the underlying normal law
  double second_;  // the high end, the scale, or its standard deviation
};

/// The law of a waiting time, which may differ by node.
struct NodePeriods {
  Distribution period = Distribution::uniform(0, 0);  // if they differ, that with the highest mean
  std::vector<Distribution> by_node;                  // empty if they don't

  const Distribution& period_of(std::size_t node) const {
    return by_node.empty() ? period : by_node[node];
  }
  std::span<const Distribution> periods() const {
    return by_node.empty() ? std::span(&period, 1) : std::span(by_node);
  }
};

/// From its name and named numbers: `value` of a fixed one, `low` and `high` of a uniform one.
/// Refuses numbers that it can't have.
Distribution make_distribution(std::string_view kind, const std::map<std::string, double>& numbers,
                               std::string_view where);

}  // namespace netspread
