#include "infer/misfit.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

namespace netspread {
namespace {

constexpr double false_alarm = 0.001;

/// The standard normal value above which this share lies.
double normal_beyond(double share) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(2 * std::clamp(share, 1e-15, 1 - 1e-15));
}

}  // namespace

std::optional<std::size_t> outlying_point(std::span<const double> data,
                                          const Replicates& replicates) {
  double of_replicates = 0, of_data = 0;
  std::size_t worst = 0;
  std::vector<double> sums(replicates.front().size());  // of squares, over the points
  double sum_of_data = 0;
  for (std::size_t point = 0; point < data.size(); ++point) {
    // The data count among the replicates, so that all are judged alike.
    const std::vector<double>& values = replicates[point];
    const auto count = static_cast<double>(values.size() + 1);
    const double mean = std::accumulate(values.begin(), values.end(), data[point]) / count;
    double squares = std::pow(data[point] - mean, 2), furthest = 0;
    for (const double value : values) {
      squares += std::pow(value - mean, 2);
      furthest = std::max(furthest, std::abs(value - mean));
    }
    const double scale = std::sqrt(squares / count + 1);  // One case more or less is never far.
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] += std::pow((values[i] - mean) / scale, 2);
    sum_of_data += std::pow((data[point] - mean) / scale, 2);
    of_replicates = std::max(of_replicates, furthest / scale);
    if (std::abs(data[point] - mean) / scale <= of_data) continue;
    of_data = std::abs(data[point] - mean) / scale;
    worst = point;
  }
  const bool is_out = of_data > 1.1 * of_replicates || sum_of_data > 1.2 * std::ranges::max(sums);
  return is_out && of_data > 3 ? std::optional(worst) : std::nullopt;
}

std::optional<OffRows> rows_off_prediction(std::span<const double> scores) {
  constexpr std::size_t longest_stretch = 50;
  const auto rows = static_cast<double>(scores.size());
  std::optional<OffRows> found;
  // Stretches overlap, and count for about n log n separate tests.
  double highest = normal_beyond(false_alarm / rows / (1 + std::log(rows)));
  for (std::size_t first = 0; first < scores.size(); ++first) {
    double sum = 0;
    for (std::size_t last = first; last < std::min(scores.size(), first + longest_stretch);
         ++last) {
      sum += scores[last];
      const double score = std::abs(sum) / std::sqrt(last - first + 1);
      if (score <= highest) continue;
      highest = score;
      found = {first, last, sum > 0 ? OffRows::Way::above : OffRows::Way::below};
    }
  }
  const double squares = std::inner_product(scores.begin(), scores.end(), scores.begin(), 0.0);
  const auto seen = static_cast<double>(scores.size() - std::ranges::count(scores, 0.0));
  if (found || seen == 0 || boost::math::gamma_q(seen / 2, squares / 2) > false_alarm) return found;
  return OffRows{0, scores.size() - 1, OffRows::Way::scattered};
}

double normal_score(double at_most, double at_least) {
  // The count itself, which is in both, goes half to each side.
  const double half_own = std::clamp(at_most + at_least - 1, 0.0, std::min(at_most, at_least)) / 2;
  return at_least < at_most ? normal_beyond(at_least - half_own)
                            : -normal_beyond(at_most - half_own);
}

}  // namespace netspread
