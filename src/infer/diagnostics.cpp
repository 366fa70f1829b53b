#include "infer/diagnostics.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

namespace netspread {
namespace {

/// Halves of chains, laid end to end and each less its own mean.
struct Halves {
  Halves(std::vector<double> all, std::size_t half_length)
      : values(std::move(all)), length(half_length) {
    const std::size_t count = values.size() / length;
    const double grand =
        std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    const auto size = static_cast<double>(length);
    double between = 0;
    for (std::size_t first = 0; first < values.size(); first += length) {
      const std::span<double> half = std::span(values).subspan(first, length);
      const double mean = std::accumulate(half.begin(), half.end(), 0.0) / size;
      for (double& value : half) value -= mean;
      between += (mean - grand) * (mean - grand) / static_cast<double>(count - 1);
    }
    within = covariance(0) * size / (size - 1);
    total = covariance(0) + between;
  }

  double covariance(std::size_t lag) const {
    double sum = 0;
    for (const double* first = values.data(); first < values.data() + values.size();
         first += length)
      sum += std::inner_product(first + lag, first + length, first, 0.0);
    return sum / static_cast<double>(values.size());
  }

  double r_hat() const {
    return within > 1e-12 ? std::sqrt(total / within) : total > 1e-12 ? HUGE_VAL : 1;
  }

  /// By Geyer's initial monotone sequence.
  double ess() const {
    if (within <= 1e-12) return 0;
    const auto correlation = [&](std::size_t lag) {
      return 1 - (within - covariance(lag)) / total;
    };
    double time = -1, last = HUGE_VAL;
    for (std::size_t lag = 0; lag + 1 < length && last > 0; lag += 2) {
      last = std::min(last, correlation(lag) + correlation(lag + 1));
      time += 2 * std::max(last, 0.0);
    }
    return static_cast<double>(values.size()) / std::max(time, 1.0);
  }

  std::vector<double> values;
  std::size_t length;
  double within = 0, total = 0;  // variances
};

}  // namespace

std::vector<double> normal_scores(std::span<const double> values) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return values[i]; });
  std::vector<double> scores(values.size());
  const boost::math::policies::policy<boost::math::policies::promote_double<false>> in_doubles;
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    while (end < order.size() && values[order[end]] == values[order[first]]) ++end;
    const double share = static_cast<double>(first + end) / 2 / static_cast<double>(order.size());
    const double score = std::numbers::sqrt2 * boost::math::erf_inv(2 * share - 1, in_doubles);
    for (std::size_t i = first; i < end; ++i) scores[order[i]] = score;
  }
  return scores;
}

double sorted_quantile(std::span<const double> sorted, double share) {
  const double place = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   place - std::floor(place));
}

Agreement agreement_of(const std::vector<std::vector<double>>& chains) {
  const std::size_t half = chains[0].size() / 2;
  if (half < 4) return {HUGE_VAL, 0};
  std::vector<double> all;
  for (const std::vector<double>& chain : chains)
    all.insert(all.end(), chain.end() - static_cast<std::ptrdiff_t>(2 * half), chain.end());
  all = normal_scores(all);
  const Halves place(all, half);
  for (double& score : all) score = std::abs(score);
  return {std::max(place.r_hat(), Halves(std::move(all), half).r_hat()), place.ess()};
}

}  // namespace netspread
