#include "simulate/engines/events/gamma_slices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread::events {
namespace {

/// Where the chance of a higher value falls to `chance`, by bisection to the last digit.
double point_of_survival(const Distribution& law, double chance, double low) {
  double high = low + law.mean();  // no slice but the last is so wide
  while (true) {
    const double middle = std::midpoint(low, high);
    if (middle == low || middle == high) return high;
    (law.survival(middle) > chance ? low : high) = middle;
  }
}

}  // namespace

GammaSlices::GammaSlices(const Distribution& law)
    : shape_(law.shape()), scale_(law.mean() / shape_), normaliser_(std::tgamma(shape_)) {
  for (std::size_t i = 1; i < count; ++i) {
    Slice& slice = slices_[i - 1];
    const double high = point_of_survival(law, 1 - static_cast<double>(i) / count, slice.low);
    slices_[i].low = high;
    const double mode = std::clamp((shape_ - 1) * scale_, slice.low, high);
    caps_[i - 1] = {std::min(density(slice.low), density(high)), density(mode)};
    slice.flat_share = caps_[i - 1].floor * (high - slice.low) * count;
    slice.stretch = slice.flat_share > 0 ? (high - slice.low) / slice.flat_share : 0;
  }
  guide_scale_ = (count - 1) / slices_.back().low;
  for (std::size_t i = 0; i < count; ++i) {
    const double highest = (static_cast<double>(i) + 1.001) / guide_scale_;
    const auto beyond = std::ranges::upper_bound(slices_, highest, {}, &Slice::low);
    last_pairs_[i] = static_cast<std::uint8_t>((beyond - slices_.begin() - 1) / 2);
  }
}

double GammaSlices::density(double x) const {
  return std::pow(x / scale_, shape_ - 1) * std::exp(-x / scale_) / normaliser_ / scale_;
}

/// From the part of a slice above its rectangle. The density has a single peak.
double GammaSlices::draw_cap(std::size_t slice, Random& random) const {
  const double low = slices_[slice].low;
  const double high = slices_[slice + 1].low;
  const auto [floor, ceiling] = caps_[slice];
  while (true) {
    const double x = low + random.uniform() * (high - low);
    if (floor + random.uniform() * (ceiling - floor) <= density(x)) return x;
  }
}

/// The logarithm of the density is concave, so it lies under its tangent at the tail's start.
double GammaSlices::draw_tail(Random& random) const {
  const double start = slices_.back().low / scale_;
  while (true) {
    const double beyond = random.exponential() / (start - (shape_ - 1));  // as a share of `start`
    if (random.exponential() >= (shape_ - 1) * (beyond - std::log1p(beyond))) {
      return slices_.back().low * (1 + beyond);
    }
  }
}

}  // namespace netspread::events
