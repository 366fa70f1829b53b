// Counts over time, gathered from many runs in memory that does not grow with their number.
//
// Time is counted in ticks of the reporting grid. Where the user set no grid, every other point is
// dropped whenever there would be too many; the final spacing depends only on the longest run.
// A run adds each count with the range of points over which it held. Ranges go into a segment
// tree, so a count that stays the same for a thousand points costs ten additions. On a small
// network, or with small groups, it is quicker to keep how many more runs have each count than at
// the point before.
#pragma once

#include <functional>
#include <span>
#include "model/transmission.hpp"
#include "simulate/statistics/histogram.hpp"

namespace netspread {

/// Is given a tick, and the statistics of each cell there.
using PointVisitor = std::function<void(std::uint64_t, const std::vector<Statistics>&)>;

class Series {
 public:
  /// How many points are kept before thinning.
  static std::uint64_t most_points(std::size_t cell_count, Time time);

  /// A cell is one thing that is counted, such as a state within a group.
  Series(std::size_t cell_count, bool may_thin, std::uint64_t thin_from = 10'001);
  Series() = default;  // to unpack into

  /// Switches to differences, if that takes little memory. It is given each cell's highest count.
  void try_differences(std::span<const std::uint32_t> highest, bool may_grow);
  bool has_differences() const { return !starts_.empty(); }
  /// With differences: a run's count changes at this point.
  void change(std::size_t cell, std::uint64_t point, std::uint32_t before, std::uint32_t after) {
    std::uint32_t* runs = differences_at(cell, point);
    --runs[before];
    ++runs[after];
  }
  /// Likewise: so many runs begin, with all counts 0.
  void begin_runs(std::uint32_t runs) {
    for (std::size_t cell = 0; cell < cell_count_; ++cell) *differences_at(cell, 0) += runs;
  }

  /// Makes the series long enough for a tick, by thinning it or else refusing.
  void reach(std::uint64_t tick);
  std::uint64_t last_tick() const { return last_tick_; }
  /// log2 of the ticks between points.
  unsigned shift() const { return shift_; }
  /// The first point that is not before the tick.
  std::uint64_t point_of(std::uint64_t tick) const {
    return (tick + (std::uint64_t{1} << shift_) - 1) >> shift_;
  }
  std::uint64_t next_kept(std::uint64_t tick) const { return point_of(tick) << shift_; }

  /// A count that holds at the points from `first` to before `end`.
  void add(std::size_t cell, std::uint64_t first, std::uint64_t end, std::uint32_t count) {
    for (std::size_t level = 0; first < end; ++level, first = (first + 1) / 2, end /= 2) {
      if (level == spans_.size()) spans_.emplace_back();
      if (first % 2 == 1) histogram_at(spans_[level], first, cell, cell_count_).add(count);
      if (end % 2 == 1) histogram_at(spans_[level], end - 1, cell, cell_count_).add(count);
    }
  }
  /// One that holds ever after.
  void add_lasting(std::size_t cell, std::uint64_t first, std::uint32_t count) {
    histogram_at(lasting_, first, cell, cell_count_).add(count);
  }

  void merge(Series other);
  void for_each_point(const PointVisitor& visit) const;

  /// Every member, for base/packing.hpp.
  auto fields() {
    return std::tie(cell_count_, may_thin_, max_points_, last_tick_, shift_, spans_, lasting_,
                    starts_, differences_);
  }

 private:
  void thin();
  void for_each_summed_point(const PointVisitor& visit) const;
  std::uint32_t* differences_at(std::size_t cell, std::uint64_t point) {
    const std::size_t place = point * starts_.back() + starts_[cell];
    if (place >= differences_.size()) grow_differences(point + 1);
    return &differences_[place];
  }
  void grow_differences(std::uint64_t points);

  std::size_t cell_count_ = 0;
  bool may_thin_ = false;
  std::uint64_t max_points_ = 0;
  std::uint64_t last_tick_ = 0;
  unsigned shift_ = 0;
  std::vector<std::vector<HistogramRow>> spans_;  // [k][i] holds for the 2^k points from i * 2^k on
  std::vector<HistogramRow> lasting_;             // by the first point at which they hold
  std::vector<std::uint32_t> starts_;  // of the cells within a point; empty without differences
  std::vector<std::uint32_t> differences_;  // [point][cell][value], modulo 2^32
};

}  // namespace netspread
