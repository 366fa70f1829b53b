// Counts over time, gathered from many runs in memory that does not grow with their number.
//
// Time is counted in ticks of the reporting grid. A run adds its counts at the ticks it lives
// through, and then the counts that hold ever after. Where the user set no grid, every other point
// is dropped whenever there would be too many; the final spacing depends only on the longest run.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <vector>

#include "model/transmission.hpp"
#include "simulate/statistics/histogram.hpp"

namespace netspread {

class Series {
 public:
  /// How many points are kept before thinning.
  static std::uint64_t most_points(std::size_t cell_count, Time time);

  /// A cell is one thing that is counted, such as a state within a group.
  Series(std::size_t cell_count, bool may_thin, std::uint64_t thin_from = 10'001);
  Series() = default;  // to unpack into

  /// Makes the series long enough for a tick, by thinning it or else refusing.
  void reach(std::uint64_t tick);
  /// The first tick from this one on that add() would keep.
  std::uint64_t next_kept(std::uint64_t tick) const { return point_of(tick) << shift_; }

  /// `counts` has an equal share for each cell, of which the first `runs` entries are used.
  void add(std::uint64_t tick, std::span<const std::uint32_t> counts, std::size_t runs = 1);
  /// Counts that hold from `tick` on. The runs must have been added at each kept tick before it.
  void add_final(std::uint64_t tick, std::span<const std::uint32_t> counts, std::size_t runs = 1);

  void merge(Series other);

  /// Calls visit(tick, spread of each cell) for each point in order.
  void for_each_point(
      const std::function<void(std::uint64_t, const std::vector<Statistics>&)>& visit) const;

  /// Every member, for base/packing.hpp.
  auto fields() {
    return std::tie(cell_count_, may_thin_, max_points_, last_tick_, shift_, running_, ended_);
  }

 private:
  using Cells = std::vector<Histogram>;

  std::uint64_t point_of(std::uint64_t tick) const {
    return (tick + (std::uint64_t{1} << shift_) - 1) >> shift_;
  }
  void add_to(Cells& cells, std::span<const std::uint32_t> counts, std::size_t runs) const;
  void thin();

  std::size_t cell_count_ = 0;
  bool may_thin_ = false;
  std::uint64_t max_points_ = 0;
  std::uint64_t last_tick_ = 0;
  unsigned shift_ = 0;  // log2 of the ticks between points
  std::vector<Cells> running_;
  std::map<std::uint64_t, Cells> ended_;  // by the first point at which they hold
};

}  // namespace netspread
