#pragma once

#include "simulate/engines/engine.hpp"
#include "simulate/engines/lanes/block.hpp"
#include "simulate/engines/lanes/population.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/curve_recorder.hpp"

namespace netspread::lanes {

/// The statistics of a block's runs, counted from its lists of moves.
class BlockTally {
 public:
  BlockTally(const Plan& plan, const Layout& layout);

  void start(Batch batch, Series* grid);
  void count(const MoveList& list);
  void note_change(const Word& lanes) { unrecorded_ = unrecorded_ | lanes; }
  /// The present step is complete, and the counts hold until `next`.
  void advance(std::uint32_t next);
  /// The lanes in which some node is in one of Layout::timed_states, as of the last moves.
  Word with_timers();
  /// The lanes' runs have ended at this time, unless something is done to them later.
  void end_at(double time, const Word& lanes) {
    lanes.for_each_lane([&](std::uint32_t lane) { end_times_[lane] = time; });
  }
  void finish(const Block& block, Tally& tally, Outcomes& outcomes);

  auto state() {
    return members(census, shared(curves_), step_, tick_, tick_time_, moved_, unrecorded_, untimed_,
                   with_timers_, by_lane(peaks_), by_lane(peak_steps_), by_lane(end_times_));
  }

  Census census;

 private:
  using LaneCounts = std::array<std::uint32_t, lane_count>;

  Word count_in(std::size_t part, const MoveList& list, std::span<const Word> words);
  void note_timers(std::uint32_t lane);
  void note_peaks();
  void record_curves();
  void record_nodes(const Block& block, Tally& tally);

  const Plan& plan_;
  const Layout& layout_;
  std::vector<State> infectious_;
  CurveRecorder curves_;
  Batch batch_;
  Series* grid_ = nullptr;
  std::uint32_t step_ = 0;
  std::uint64_t tick_ = 0;  // the first that is not before the step
  double tick_time_ = 0;
  Word moved_{};       // in this step
  Word unrecorded_{};  // since the curves were last recorded
  Word untimed_{};     // since `with_timers_` was brought up to date
  Word with_timers_{};
  LaneCounts peaks_{}, peak_steps_{};
  std::array<double, lane_count> end_times_{};
};

}  // namespace netspread::lanes
