#include "simulate/statistics/series.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t max_series_rows = 2'000'000;
constexpr std::uint64_t default_series_rows = 200'000;

}  // namespace

std::uint64_t Series::most_points(std::size_t cell_count, Time time) {
  return std::clamp<std::uint64_t>(default_series_rows / cell_count, 8,
                                   time == Time::discrete ? 10'001 : 401);
}

Series::Series(std::size_t cell_count, bool may_thin, std::uint64_t thin_from)
    : cell_count_(cell_count),
      may_thin_(may_thin),
      max_points_(may_thin ? thin_from : max_series_rows / cell_count) {}

void Series::reach(std::uint64_t tick) {
  if (tick <= last_tick_) return;
  last_tick_ = tick;
  if (!may_thin_ && tick >= max_points_) {
    refuse("--every: the curves would have more than {} rows; raise it, or leave it out",
           readable(max_series_rows));
  }
  while (point_of(tick) >= max_points_) thin();
}

void Series::thin() {
  ++shift_;
  std::vector<HistogramRow> lasting((lasting_.size() + 2) / 2);
  for (std::size_t point = 0; point < lasting_.size(); ++point)
    merge_rows(lasting[(point + 1) / 2], lasting_[point]);
  lasting_ = std::move(lasting);
  if (spans_.empty()) return;
  std::vector<HistogramRow> even;
  for (std::size_t point = 0; point < spans_[0].size(); point += 2)
    even.push_back(std::move(spans_[0][point]));
  spans_.erase(spans_.begin());
  spans_.resize(std::max<std::size_t>(spans_.size(), 1));
  merge_rows(spans_[0], std::move(even));
}

void Series::merge(Series other) {
  reach(other.last_tick_);
  other.reach(last_tick_);
  spans_.resize(std::max(spans_.size(), other.spans_.size()));
  for (std::size_t level = 0; level < other.spans_.size(); ++level)
    merge_rows(spans_[level], std::move(other.spans_[level]));
  merge_rows(lasting_, std::move(other.lasting_));
}

void Series::for_each_point(const PointVisitor& visit) const {
  HistogramRow held(cell_count_);
  std::vector<HistogramRow> covering(spans_.size() +
                                     1);  // the spans of each level and those above it
  std::vector<Statistics> statistics(cell_count_);
  bool was_covered = true;
  for (std::uint64_t point = 0; point <= point_of(last_tick_); ++point) {
    for (std::size_t level = spans_.size(); level-- > 0;) {
      if (point % (std::uint64_t{1} << level) != 0) continue;
      covering[level] = covering[level + 1];
      if (point >> level < spans_[level].size())
        merge_rows(covering[level], spans_[level][point >> level]);
    }
    const bool settles = point < lasting_.size() && !lasting_[point].empty();
    if (settles) merge_rows(held, lasting_[point]);
    if (std::exchange(was_covered, !covering[0].empty()) || settles) {
      HistogramRow all = held;
      merge_rows(all, covering[0]);
      std::ranges::transform(all, statistics.begin(), &Histogram::statistics);
    }
    visit(point << shift_, statistics);
  }
}

}  // namespace netspread
