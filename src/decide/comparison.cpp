#include "decide/comparison.hpp"
#include "base/random.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <tuple>

namespace netspread {
namespace {

constexpr double most_exact_cells = 1e8;

/// Two samples merged in order. Gaps between their cumulative distributions are scaled by the
/// product of their sizes, which makes them whole numbers.
struct Pooled {
  std::int64_t first_size;
  std::int64_t second_size;
  std::vector<bool> ends_tie;  // [k]: whether the k smallest values are followed by a larger one
  std::int64_t widest_gap = 0;

  std::int64_t gap(std::int64_t firsts, std::int64_t seconds) const {
    return std::abs(firsts * second_size - seconds * first_size);
  }
};

Pooled pool(std::vector<double> first, std::vector<double> second) {
  std::sort(first.begin(), first.end());
  std::sort(second.begin(), second.end());
  Pooled pooled{std::ssize(first), std::ssize(second),
                std::vector<bool>(first.size() + second.size() + 1)};
  first.push_back(HUGE_VAL);
  second.push_back(HUGE_VAL);
  for (std::int64_t i = 0, j = 0; i + j < pooled.first_size + pooled.second_size;) {
    const double value = std::min(first[i], second[j]);
    while (first[i] == value) ++i;
    while (second[j] == value) ++j;
    pooled.ends_tie[i + j] = true;
    pooled.widest_gap = std::max(pooled.widest_gap, pooled.gap(i, j));
  }
  return pooled;
}

/// Each way to deal the pooled values into two samples is a path through a grid. This finds the
/// share of paths to each cell that have shown so wide a gap (Viehmann's recursion, which keeps
/// small shares accurate).
double exact_p_value(const Pooled& pooled, const Control& control) {
  std::vector<double> shares(pooled.second_size + 1);
  for (std::int64_t i = 0; i <= pooled.first_size; ++i) {
    control.check();
    for (std::int64_t j = i == 0 ? 1 : 0; j <= pooled.second_size; ++j) {
      const double from_left = j == 0 ? 0 : static_cast<double>(j) * shares[j - 1];
      const double share =
          (static_cast<double>(i) * shares[j] + from_left) / static_cast<double>(i + j);
      const bool wide = pooled.ends_tie[i + j] && pooled.gap(i, j) >= pooled.widest_gap;
      shares[j] = wide ? 1 : share < 1e-300 ? 0 : share;  // subnormal numbers are very slow
    }
  }
  return shares.back();
}

double limiting_p_value(double scaled_distance) {
  if (scaled_distance < 0.2) return 1;  // to 12 digits, and the series converges slowly here
  double sum = 0;
  for (int k = 100; k >= 1; --k) sum = std::exp(-2 * std::pow(k * scaled_distance, 2)) - sum;
  return std::min(2 * sum, 1.0);
}

}  // namespace

std::optional<Interval> difference_interval(const std::vector<double>& first,
                                            const std::vector<double>& second) {
  if (first.size() < 2 || second.size() < 2) return std::nullopt;
  const Statistics one = statistics_of(first);
  const Statistics other = statistics_of(second);
  const double difference = one.mean - other.mean;
  const double error = std::hypot(one.se, other.se);
  if (error == 0) return Interval{difference, difference};
  const double freedom =
      1 / (std::pow(one.se / error, 4) / static_cast<double>(first.size() - 1) +
           std::pow(other.se / error, 4) / static_cast<double>(second.size() - 1));
  const double half_width = error * boost::math::quantile(boost::math::students_t(freedom), 0.975);
  return Interval{difference - half_width, difference + half_width};
}

DistributionTest test_distributions(std::vector<double> first, std::vector<double> second,
                                    const Control& control) {
  const auto total = static_cast<double>(first.size() + second.size());
  const Pooled pooled = pool(std::move(first), std::move(second));
  const auto cells = static_cast<double>(pooled.first_size * pooled.second_size);
  const double distance = static_cast<double>(pooled.widest_gap) / cells;
  if (cells <= most_exact_cells) return {distance, exact_p_value(pooled, control)};
  return {distance, limiting_p_value(distance * std::sqrt(cells / total))};
}

std::optional<Interval> paired_difference_interval(const std::vector<double>& first,
                                                   const std::vector<double>& second) {
  const std::size_t pairs = std::min(first.size(), second.size());
  if (pairs < 2) return std::nullopt;
  // The difference of the means is a sum of independent terms: one for each pair, and each other
  // run.
  const auto firsts = static_cast<double>(first.size()),
             seconds = static_cast<double>(second.size());
  std::vector<double> of_pairs(pairs);
  for (std::size_t i = 0; i < pairs; ++i) of_pairs[i] = first[i] / firsts - second[i] / seconds;
  const Statistics one = statistics_of(first), other = statistics_of(second);
  const auto count = static_cast<double>(pairs);
  const double variance = count * std::pow(statistics_of(std::move(of_pairs)).sd, 2) +
                          (firsts - count) * std::pow(one.sd / firsts, 2) +
                          (seconds - count) * std::pow(other.sd / seconds, 2);
  const double half_width =
      boost::math::quantile(boost::math::students_t(count - 1), 0.975) * std::sqrt(variance);
  return Interval{one.mean - other.mean - half_width, one.mean - other.mean + half_width};
}

DistributionTest test_paired_distributions(std::vector<double> first, std::vector<double> second,
                                           const Control& control) {
  const std::size_t pairs = std::min(first.size(), second.size());
  const std::int64_t firsts = std::ssize(first), seconds = std::ssize(second);
  std::vector<std::tuple<double, std::size_t, bool>> pooled;  // value, run, and whether a first
  pooled.reserve(first.size() + second.size());
  for (std::size_t run = 0; run < first.size(); ++run) pooled.emplace_back(first[run], run, true);
  for (std::size_t run = 0; run < second.size(); ++run)
    pooled.emplace_back(second[run], run, false);
  std::ranges::sort(pooled);
  std::vector<std::uint64_t> exchanged(pairs / 64 + 1);
  const auto widest_gap = [&] {
    std::int64_t gap = 0, widest = 0;
    for (std::size_t i = 0; i < pooled.size(); ++i) {
      const auto [value, run, is_first] = pooled[i];
      const bool swaps = run < pairs && ((exchanged[run / 64] >> (run % 64)) & 1) != 0;
      gap += is_first != swaps ? seconds : -firsts;
      if (i + 1 == pooled.size() || std::get<0>(pooled[i + 1]) > value)
        widest = std::max(widest, std::abs(gap));
    }
    return widest;
  };
  const std::int64_t seen = widest_gap();
  const std::size_t tries = std::clamp<std::size_t>(200'000'000 / pooled.size(), 99, 1999);
  Random random(0, "exchanges");
  std::size_t as_wide = 0;
  for (std::size_t done = 0; done < tries; ++done) {
    control.check();
    for (std::uint64_t& word : exchanged) word = random.next();
    as_wide += widest_gap() >= seen ? 1 : 0;
  }
  DistributionTest test = test_distributions(std::move(first), std::move(second), control);
  // Below what the exchanges can resolve, the test for independent runs errs on the safe side.
  const double p_value = static_cast<double>(as_wide + 1) / static_cast<double>(tries + 1);
  test.p_value = as_wide == 0 ? std::min(test.p_value, p_value) : p_value;
  return test;
}

ProportionTest test_proportions(double first_count, double first_total, double second_count,
                                double second_total) {
  const double one = first_count / first_total;
  const double other = second_count / second_total;
  return {one - other,
          1.96 * std::sqrt(one * (1 - one) / first_total + other * (1 - other) / second_total)};
}

Equivalence judge_equivalence(const std::optional<Interval>& interval, double margin) {
  if (!interval) return Equivalence::undecided;
  if (interval->low >= -margin && interval->high <= margin) return Equivalence::shown;
  if (interval->low > margin || interval->high < -margin) return Equivalence::ruled_out;
  return Equivalence::undecided;
}

}  // namespace netspread
