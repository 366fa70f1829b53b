// Keeps the changes of a Census while its runs go on. Only their end tells which of them are major
// outbreaks, and so to which curves they belong.
#pragma once

#include "simulate/plan.hpp"
#include "simulate/statistics/census.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

class CurveRecorder {
 public:
  /// `width` is 1, or a multiple of 64.
  CurveRecorder(const Plan& plan, std::uint32_t width);

  void start(std::uint32_t runs);
  /// The counts that hold from this tick on, which is not before the last one.
  void record(std::uint64_t tick, const Census& census);
  /// The same, where it is known which lanes have changed.
  void record_lane(std::uint64_t tick, const Census& census, std::uint32_t lane);

  /// The tally's series must reach the last tick.
  void finish(std::span<const Outcomes::Row> rows, Tally& tally);

  auto state() { return members(present_, entered_, levels_, entries_); }

 private:
  struct Change {
    std::uint64_t at;  // a tick, or a point
    std::uint32_t cell : 24;
    std::uint32_t lane : 8;
    std::uint32_t value;
  };

  /// In the order of time.
  struct Log {
    std::vector<Change> changes;  // with room to spare
    std::size_t size = 0;

    Change* room_for(std::size_t more);
    std::span<Change> filled() { return {changes.data(), size}; }
  };

  struct Open {
    std::uint32_t since = 0;  // a point
    std::uint32_t value = 0;
  };

  template <typename Take>
  void record_rows(std::uint64_t tick, const Census& census, std::size_t most_lanes, Take take);
  void add_differences(Tally& tally);
  void add_series(Tally& tally);
  void add_incidence(Tally& tally);
  void coarsen_entries(unsigned by);

  const Plan& plan_;
  std::size_t width_;
  std::uint32_t runs_ = 0;
  std::vector<std::uint32_t> present_;  // as last recorded, by [cell][lane]
  std::vector<std::uint64_t> entered_;
  Log levels_, entries_;
  std::vector<std::uint8_t> is_major_;
  std::vector<Open> open_;
  // Of each cell and lane in entries_, plus 1, plus a base that rises so that none needs clearing.
  std::vector<std::size_t> places_;
  std::size_t places_base_ = 0;
};

}  // namespace netspread
