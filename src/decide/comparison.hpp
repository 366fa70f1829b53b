// Statistics for telling whether two ensembles differ. Differences are first minus second.
#pragma once

#include <optional>
#include <vector>

#include "base/control.hpp"
#include "simulate/statistics/statistics.hpp"

namespace netspread {

/// Welch's 95% interval for the difference of two means, which allows unequal variances. Nothing
/// unless each side has two runs or more.
std::optional<Interval> difference_interval(const std::vector<double>& first,
                                            const std::vector<double>& second);

/// The same for samples whose values at equal places may go together. The longer may have more.
std::optional<Interval> paired_difference_interval(const std::vector<double>& first,
                                                   const std::vector<double>& second);

/// Kolmogorov and Smirnov's test that two samples have one distribution.
struct DistributionTest {
  double distance = 0;  // the widest gap between the two cumulative distributions
  double p_value = 1;
};

/// Exact, ties included, while the sizes' product is at most 1e8. Beyond that it uses the limiting
/// law, under which ties make the p-value too large rather than too small.
DistributionTest test_distributions(std::vector<double> first, std::vector<double> second,
                                    const Control& control);

/// The same distance for such samples, with a p-value from exchanges within the pairs.
DistributionTest test_paired_distributions(std::vector<double> first, std::vector<double> second,
                                           const Control& control);

/// Castellini and Romanelli's test, which takes the nodes of an outbreak to be independent.
struct ProportionTest {
  double difference = 0;
  double half_width = 0;  // of the 95% interval
};

ProportionTest test_proportions(double first_count, double first_total, double second_count,
                                double second_total);

enum class Equivalence { shown, ruled_out, undecided };

/// Whether the whole interval lies within the margin either side of 0, or wholly beyond it.
Equivalence judge_equivalence(const std::optional<Interval>& interval, double margin);

}  // namespace netspread
