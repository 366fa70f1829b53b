#include "infer/draw_batches.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/random.hpp"
#include "simulate/drawn_parameters.hpp"

namespace netspread {
namespace {

using BatchSums = std::array<double, draw_batch_count>;

constexpr double t_of_batches = 2.0395;  // Student's 97.5% point for 31 degrees of freedom
static_assert(draw_batch_count == 32);

/// Of the total of terms that are independent, and that were centred on their own mean.
double variance_of_total(const BatchSums& terms) {
  return std::inner_product(terms.begin(), terms.end(), terms.begin(), 0.0) * draw_batch_count /
         (draw_batch_count - 1);
}

/// A run without a batch joins that of its pair, if it has one.
std::size_t batch_of_run(const BatchedRuns& side, const BatchedRuns& other, std::size_t run) {
  const std::span<const double> batches = side.batches.empty() ? other.batches : side.batches;
  return (run < batches.size() ? static_cast<std::size_t>(batches[run]) : run) % draw_batch_count;
}

/// At some points, each batch's part in the gap between the two cumulative distributions.
std::vector<BatchSums> gaps_by_batch(const std::array<BatchedRuns, 2>& sides) {
  std::vector<double> pooled(sides[0].values.begin(), sides[0].values.end());
  pooled.insert(pooled.end(), sides[1].values.begin(), sides[1].values.end());
  std::ranges::sort(pooled);
  std::vector<double> points(256);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = pooled[(i + 1) * (pooled.size() - 1) / points.size()];
  std::vector<BatchSums> gaps(points.size());
  for (const std::size_t side : {0, 1}) {
    const std::span<const double> values = sides[side].values;
    const double weight = (side == 0 ? 1 : -1) / static_cast<double>(values.size());
    for (std::size_t run = 0; run < values.size(); ++run) {
      gaps[std::ranges::lower_bound(points, values[run]) - points.begin()]
          [batch_of_run(sides[side], sides[1 - side], run)] += weight;
    }
  }
  for (std::size_t i = 1; i < gaps.size(); ++i)
    std::ranges::transform(gaps[i], gaps[i - 1], gaps[i].begin(), std::plus());
  // A batch may hold a larger share of one side's runs than of the other's.
  const BatchSums excess = gaps.back();
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    const auto below = std::ranges::upper_bound(pooled, points[i]) - pooled.begin();
    for (std::size_t batch = 0; batch < draw_batch_count; ++batch)
      gaps[i][batch] -=
          excess[batch] * static_cast<double>(below) / static_cast<double>(pooled.size());
  }
  return gaps;
}

double p_value_by_signs(const std::vector<BatchSums>& gaps) {
  const auto widest_gap = [&](std::uint64_t flips) {
    double widest = 0;
    for (const BatchSums& parts : gaps) {
      double gap = 0;
      for (std::size_t batch = 0; batch < draw_batch_count; ++batch)
        gap += ((flips >> batch) & 1) != 0 ? -parts[batch] : parts[batch];
      widest = std::max(widest, std::abs(gap));
    }
    return widest;
  };
  constexpr int tries = 1999;
  const double seen = widest_gap(0) - 1e-12;
  Random random(0, "signs of batches");
  int as_wide = 0;
  for (int done = 0; done < tries; ++done) as_wide += widest_gap(random.next()) >= seen ? 1 : 0;
  return (as_wide + 1.0) / (tries + 1);
}

}  // namespace

DrawBatches::DrawBatches(const Plan& plan) {
  if (!plan.draws || std::ranges::all_of(plan.draws->names, &std::string::empty)) return;
  const std::vector<std::vector<double>>& rows = plan.draws->rows;
  const DrawOrder order(plan);
  of_runs_.reserve(plan.runs);
  for (std::uint32_t run = 0; run < plan.runs; ++run) {
    const auto row = static_cast<std::size_t>(&order.of_run(run) - rows.data());
    const std::size_t batch = row * draw_batch_count / rows.size();
    of_runs_.push_back(static_cast<double>(batch));
  }
}

double DrawBatches::inflation(std::span<const double> values) const {
  if (of_runs_.empty()) return 1;
  double count = 0, sum = 0, squares = 0;
  for (const double value : values) {
    count += std::isnan(value) ? 0 : 1;
    sum += std::isnan(value) ? 0 : value;
  }
  BatchSums terms{};
  for (std::size_t run = 0; run < values.size(); ++run) {
    if (std::isnan(values[run])) continue;
    const double deviation = values[run] - sum / count;
    terms[static_cast<std::size_t>(of_runs_[run])] += deviation;
    squares += deviation * deviation;
  }
  if (squares == 0) return 1;
  return std::max(1.0, std::sqrt(variance_of_total(terms) * (count - 1) / (squares * count)));
}

Statistics DrawBatches::statistics(std::vector<double> values) const {
  const double factor = inflation(values);
  std::erase_if(values, [](double value) { return std::isnan(value); });
  Statistics found = statistics_of(std::move(values));
  found.se *= factor;
  return found;
}

Interval DrawBatches::chance_interval(std::span<const double> values) const {
  std::vector<double> counts(values.size());
  std::ranges::transform(values, counts.begin(),
                         [](double value) { return std::isnan(value) ? 0 : 1; });
  const double runs_for_one = std::pow(inflation(counts), 2);
  return wilson_interval(std::accumulate(counts.begin(), counts.end(), 0.0) / runs_for_one,
                         static_cast<double>(counts.size()) / runs_for_one);
}

BatchedDifference batched_difference(BatchedRuns first, BatchedRuns second) {
  const std::array sides = {first, second};
  BatchSums terms{};
  for (const std::size_t side : {0, 1}) {
    const std::span<const double> values = sides[side].values;
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    for (std::size_t run = 0; run < values.size(); ++run)
      terms[batch_of_run(sides[side], sides[1 - side], run)] +=
          (side == 0 ? 1 : -1) * (values[run] - mean) / count;
  }
  return {t_of_batches * std::sqrt(variance_of_total(terms)),
          p_value_by_signs(gaps_by_batch(sides))};
}

}  // namespace netspread
