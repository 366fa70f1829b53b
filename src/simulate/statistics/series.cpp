#include "simulate/statistics/series.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "base/huge_pages.hpp"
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

void Series::try_differences(std::span<const std::uint32_t> highest, bool may_grow) {
  constexpr std::uint64_t most_differences = 1 << 25;
  const std::uint64_t points = may_grow ? max_points_ : point_of(last_tick_) + 1;
  const auto row = std::accumulate(highest.begin(), highest.end(), std::uint64_t{cell_count_});
  if (row > Histogram::capacity * cell_count_ || points * row > most_differences) return;
  starts_ = {0};
  for (const std::uint32_t count : highest) starts_.push_back(starts_.back() + count + 1);
}

void Series::grow_differences(std::uint64_t points) {
  const std::size_t row = starts_.back();
  if (points * row > differences_.capacity()) {
    const std::uint64_t room = std::max(point_of(last_tick_) + 1, 2 * points);
    differences_.reserve(std::max(std::min(room, max_points_), points) * row);
    prefer_huge_pages(differences_.data(), differences_.capacity() * sizeof(std::uint32_t));
  }
  differences_.resize(std::max(points * row, differences_.size()));
}

void Series::thin() {
  ++shift_;
  if (has_differences()) {
    const std::size_t row = starts_.back(), points = differences_.size() / row;
    for (std::size_t point = 2; point < points; ++point) {
      for (std::size_t i = 0; i < row; ++i)
        differences_[(point + 1) / 2 * row + i] += std::exchange(differences_[point * row + i], 0);
    }
    return differences_.resize(std::min(points, points / 2 + 1) * row);
  }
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
  if (differences_.size() < other.differences_.size()) differences_.swap(other.differences_);
  std::ranges::transform(other.differences_, differences_, differences_.begin(), std::plus());
  spans_.resize(std::max(spans_.size(), other.spans_.size()));
  for (std::size_t level = 0; level < other.spans_.size(); ++level)
    merge_rows(spans_[level], std::move(other.spans_[level]));
  merge_rows(lasting_, std::move(other.lasting_));
}

void Series::for_each_summed_point(const PointVisitor& visit) const {
  std::vector<std::uint32_t> runs(starts_.back());
  std::vector<Statistics> statistics(cell_count_);
  for (std::uint64_t point = 0; point <= point_of(last_tick_); ++point) {
    for (std::size_t cell = 0; point * runs.size() < differences_.size() && cell < cell_count_;
         ++cell) {
      const std::span<std::uint32_t> own =
          std::span(runs).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
      const std::uint32_t* more = &differences_[point * runs.size() + starts_[cell]];
      std::transform(own.begin(), own.end(), more, own.begin(), std::plus());
      statistics[cell] = statistics_of_frequencies(own);
    }
    visit(point << shift_, statistics);
  }
}

void Series::for_each_point(const PointVisitor& visit) const {
  if (has_differences()) return for_each_summed_point(visit);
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
