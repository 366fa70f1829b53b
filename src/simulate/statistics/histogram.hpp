// The distribution of a count over runs, in at most 4 KB, whatever the number of runs.
//
// Up to 1,024 values are kept as they are. More are counted in at most 1,024 bins, whose width is
// the smallest power of two that spans them. All of that depends only on the values, not on their
// order, so merging gives the same bytes however the runs were shared out. The mean and sd are
// always exact; quantiles are exact unless the bins are wider than 1.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <tuple>
#include <vector>

#include <algorithm>
#include "simulate/statistics/statistics.hpp"

namespace netspread {

class Histogram {
 public:
  static constexpr std::uint32_t capacity = 1024;

  void add(std::span<const std::uint32_t> values);
  void add(std::uint32_t value) {
    if (count_ < capacity) {
      slots_.push_back(value);
      min_ = std::min(min_, value);
      max_ = std::max(max_, value);
    } else if (binned() && value >= min_ && value <= max_) {
      put(value, 1);
    } else {
      return add({&value, 1});
    }
    ++count_;
    sum_ += value;
    squares_ += std::uint64_t{value} * value;
  }

  void merge(const Histogram& other);
  Statistics statistics() const { return statistics_among(count_); }
  /// With as many zeros as make `count` values in all.
  Statistics statistics_among(std::uint32_t count) const;

  /// Every member, for base/packing.hpp.
  auto fields() { return std::tie(squares_, sum_, slots_, count_, min_, max_, shift_); }

 private:
  bool binned() const { return count_ > capacity; }
  /// Makes room for `more` values between `low` and `high`, and counts them.
  void admit(std::uint32_t more, std::uint32_t low, std::uint32_t high);
  void put(std::uint32_t value, std::uint32_t times) {
    slots_[(value >> shift_) & (slots_.size() - 1)] += times;
  }
  template <typename Visit>
  void for_each_value(Visit visit) const;
  double binned_value(std::size_t rank) const;

  __uint128_t squares_ = 0;
  std::uint64_t sum_ = 0;
  std::vector<std::uint32_t> slots_;  // the values, or a ring of bins
  std::uint32_t count_ = 0;
  std::uint32_t min_ = std::numeric_limits<std::uint32_t>::max();
  std::uint32_t max_ = 0;
  std::uint32_t shift_ = 0;  // log2 of the bins' width
};

/// The same, from how often each value from 0 on occurs.
Statistics statistics_of_frequencies(std::span<const std::uint32_t> frequencies);

/// A histogram for each thing that is counted. It is empty until something is.
using HistogramRow = std::vector<Histogram>;

void merge_rows(HistogramRow& into, const HistogramRow& from);

inline Histogram& histogram_at(std::vector<HistogramRow>& rows, std::size_t row, std::size_t cell,
                               std::size_t cell_count) {
  if (row >= rows.size()) rows.resize(row + 1);
  if (rows[row].empty()) rows[row].resize(cell_count);
  return rows[row][cell];
}

void merge_rows(std::vector<HistogramRow>& into, std::vector<HistogramRow> from);

}  // namespace netspread
