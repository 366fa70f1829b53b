#include "simulate/statistics/histogram.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

namespace netspread {

template <typename Visit>
void Histogram::for_each_value(Visit visit) const {
  if (!binned()) {
    for (const std::uint32_t value : slots_) visit(value, 1);
    return;
  }
  for (std::uint32_t bin = min_ >> shift_; bin <= max_ >> shift_; ++bin) {
    visit(bin << shift_, slots_[bin & (slots_.size() - 1)]);
  }
}

void Histogram::admit(std::uint32_t more, std::uint32_t low, std::uint32_t high) {
  low = std::min(low, min_);
  high = std::max(high, max_);
  const auto span = [&](std::uint32_t shift) { return (high >> shift) - (low >> shift) + 1; };
  if (count_ + more > capacity && (!binned() || span(shift_) > slots_.size())) {
    Histogram wider;
    while (span(wider.shift_) > capacity) ++wider.shift_;
    wider.slots_.resize(std::bit_ceil(span(wider.shift_)));
    for_each_value([&](std::uint32_t value, std::uint32_t times) { wider.put(value, times); });
    slots_ = std::move(wider.slots_);
    shift_ = wider.shift_;
  }
  count_ += more;
  min_ = low;
  max_ = high;
}

void Histogram::add(std::span<const std::uint32_t> values) {
  std::uint32_t low = min_;
  std::uint32_t high = max_;
  std::uint64_t sum = 0;
  __uint128_t squares = 0;
  for (const std::uint64_t value : values) {
    low = std::min(low, static_cast<std::uint32_t>(value));
    high = std::max(high, static_cast<std::uint32_t>(value));
    sum += value;
    squares += static_cast<__uint128_t>(value) * value;
  }
  sum_ += sum;
  squares_ += squares;
  admit(static_cast<std::uint32_t>(values.size()), low, high);
  if (binned()) {
    for (const std::uint32_t value : values) put(value, 1);
  } else {
    slots_.insert(slots_.end(), values.begin(), values.end());
  }
}

void Histogram::merge(const Histogram& other) {
  if (other.count_ == 0) return;
  if (!other.binned()) return add(other.slots_);
  sum_ += other.sum_;
  squares_ += other.squares_;
  admit(other.count_, other.min_, other.max_);
  other.for_each_value([&](std::uint32_t value, std::uint32_t times) { put(value, times); });
}

double Histogram::binned_value(std::size_t rank) const {
  std::uint32_t bin = min_ >> shift_;
  for (std::size_t seen = 0; (seen += slots_[bin & (slots_.size() - 1)]) <= rank;) ++bin;
  // Runs that died out pile up on the very ends, which a bin's middle would miss.
  if (bin == min_ >> shift_) return min_;
  if (bin == max_ >> shift_) return max_;
  return (bin << shift_) + static_cast<double>((1U << shift_) - 1) / 2;
}

namespace {

Statistics moments_of(std::uint32_t size, std::uint64_t sum, __uint128_t squares) {
  Statistics statistics;
  const double count = size;
  const __uint128_t scatter = squares * size - static_cast<__uint128_t>(sum) * sum;
  statistics.mean = static_cast<double>(sum) / count;
  statistics.sd = std::sqrt(static_cast<double>(scatter) / count / std::max(1.0, count - 1));
  statistics.se = statistics.sd / std::sqrt(count);
  return statistics;
}

/// Finds the k-th smallest value, from how often each from 0 on occurs.
auto ranks_of(std::span<const std::uint32_t> frequencies) {
  return [frequencies, value = std::size_t{0}, below = std::size_t{0}](std::size_t rank) mutable {
    while (below > rank) below -= frequencies[--value];
    while (below + frequencies[value] <= rank) below += frequencies[value++];
    return static_cast<double>(value);
  };
}

}  // namespace

Statistics statistics_of_frequencies(std::span<const std::uint32_t> frequencies) {
  std::uint32_t count = 0;
  std::uint64_t sum = 0;
  __uint128_t squares = 0;
  for (std::uint64_t value = 0; value < frequencies.size(); ++value) {
    count += frequencies[value];
    sum += frequencies[value] * value;
    squares += static_cast<__uint128_t>(frequencies[value] * value) * value;
  }
  if (count == 0) return {};
  Statistics statistics = moments_of(count, sum, squares);
  statistics.set_quantiles(count, ranks_of(frequencies));
  return statistics;
}

Statistics Histogram::statistics_among(std::uint32_t count) const {
  if (count == 0) return {};
  Statistics statistics = moments_of(count, sum_, squares_);
  const std::uint32_t zeros = count - count_;
  const auto set_quantiles = [&](auto ranked) {
    statistics.set_quantiles(
        count, [&](std::size_t rank) -> double { return rank < zeros ? 0 : ranked(rank - zeros); });
  };
  if (binned()) {
    set_quantiles([&](std::size_t rank) { return binned_value(rank); });
  } else if (min_ >= max_) {
    set_quantiles([&](std::size_t /*rank*/) { return max_; });
  } else if (max_ - min_ < std::min(capacity, 8 * count_)) {
    std::array<std::uint32_t, capacity> frequencies;
    std::fill_n(frequencies.begin(), max_ - min_ + 1, 0);
    for (const std::uint32_t value : slots_) ++frequencies[value - min_];
    auto above_least = ranks_of(frequencies);
    set_quantiles([&](std::size_t rank) { return min_ + above_least(rank); });
  } else {
    std::vector<std::uint32_t> values = slots_;
    set_quantiles([&](std::size_t rank) {
      const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank);
      std::nth_element(values.begin(), place, values.end());
      return *place;
    });
  }
  return statistics;
}

void merge_rows(HistogramRow& into, const HistogramRow& from) {
  into.resize(std::max(into.size(), from.size()));
  for (std::size_t cell = 0; cell < from.size(); ++cell) into[cell].merge(from[cell]);
}

void merge_rows(std::vector<HistogramRow>& into, std::vector<HistogramRow> from) {
  into.resize(std::max(into.size(), from.size()));
  for (std::size_t row = 0; row < from.size(); ++row) {
    if (into[row].empty()) into[row].swap(from[row]);
    merge_rows(into[row], std::exchange(from[row], {}));
  }
}

}  // namespace netspread
