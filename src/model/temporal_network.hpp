// A temporal network [Holme2012]: when each edge is in contact.
//
// An arc has a sorted list of intervals with their running total, so that each question is one
// binary search. Intervals stay in the file's own unit, in which they are usually whole numbers and
// exact.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/context.hpp"
#include "base/random.hpp"
#include "model/playback.hpp"
#include "network/network.hpp"

namespace netspread {

inline constexpr double largest_contact_time = 1e19;  // holds nanoseconds since 1970

/// Arcs are those of Network::out, or with layers those that arc_of() gives. Times and lengths are
/// those of the simulation.
class TemporalNetwork {
 public:
  TemporalNetwork(const Network& network, const Playback& playback, Context& context);

  /// A layer without times is always on.
  bool is_timed(std::size_t layer) const { return first_arcs_[layer] != always_on; }
  ArcId arc_of(std::size_t layer, ArcId arc) const { return first_arcs_[layer] + arc; }

  bool starts_at_random() const { return starts_at_random_; }
  /// How far into the list a run starts: in whole steps if a lap is, so that rows and steps stay in
  /// line.
  double draw_shift(Random& random, bool in_steps) const;
  /// The length of a lap; 0 if the list is played once.
  double lap() const { return period_ / unit_; }
  /// The length of a lap, if the list repeats after whole steps.
  std::optional<double> whole_lap() const;
  /// When the list itself begins, or else 0.
  double lead() const { return std::max(-offset_ / unit_, 0.0); }
  /// Calls visit(from, to) for each time of contact that ends after 0 and starts before `end`.
  template <typename Visit>
  void for_each_contact(ArcId arc, double end, Visit visit) const {
    for (std::uint64_t done = 0;; ++done) {
      const double lap = moment(0).laps + static_cast<double>(done);
      if (!(lap * period_ - offset_ < end * unit_)) return;
      for (const ContactInterval& each : intervals_of(arc)) {
        const double from = (lap * period_ + each.start - offset_) / unit_,
                     to = (lap * period_ + each.end - offset_) / unit_;
        if (to > 0 && from < end) visit(std::max(from, 0.0), std::min(to, end));
      }
      if (!repeats()) return;
    }
  }

  bool repeats() const { return period_ > 0; }
  /// The file's time in one unit of the simulation's.
  double unit() const { return unit_; }
  /// That unit in words, such as "day" or "20 seconds". Empty if the file's is unknown.
  const std::string& unit_name() const { return unit_name_; }
  /// The simulation's time at so many seconds since 1970. Nothing if the list has no dates.
  std::optional<double> time_of_date(double seconds) const {
    return tick_ > 0 ? std::optional((seconds / tick_ - start_) / unit_) : std::nullopt;
  }
  /// To the end of the last contact, and at least one period.
  double length() const { return std::max(period_, last_end_ - offset_) / unit_; }

  /// How many arcs are in contact at a time, on average.
  double mean_contacts() const;
  bool in_contact(ArcId arc, double time) const;
  bool has_contact_after(ArcId arc, double time) const;
  /// How much of [step, step + 1) the arc is in contact.
  double share_of_step(ArcId arc, double step) const {
    return time_in_contact(arc, step, step + 1);
  }
  double time_in_contact(ArcId arc, double start, double end) const;
  /// How much an arc counts for a move at this time: its share of the step before, or 0 or 1.
  double share_before(ArcId arc, double time, bool in_steps) const {
    return in_steps ? share_of_step(arc, time - 1) : in_contact(arc, time) ? 1 : 0;
  }
  /// When the arc will have been in contact for `exposure` since `now`; infinite if never.
  double time_of_exposure(ArcId arc, double now, double exposure) const;

 private:
  struct ContactInterval {
    double start;
    double end;    // not included
    double total;  // of this interval and those before it
  };
  /// A time on the file's clock.
  struct Moment {
    double laps;
    double within;
  };

  static constexpr ArcId always_on = UINT32_MAX;

  /// Adds the arcs of one layer.
  void collect(const Network& network, const PlaybackScale& scale, double origin,
               const Control& control);
  void join_overlaps();
  std::span<const ContactInterval> intervals_of(ArcId arc) const {
    return {intervals_.data() + offsets_[arc], intervals_.data() + offsets_[arc + 1]};
  }
  Moment moment(double time) const;
  static const ContactInterval* first_ending_after(std::span<const ContactInterval> intervals,
                                                   double within);
  static double total_before(std::span<const ContactInterval> intervals, double within);

  std::vector<ArcId> first_arcs_;  // of each layer
  bool starts_at_random_ = false;
  std::vector<std::uint32_t> offsets_{0};
  std::vector<ContactInterval> intervals_;
  std::string unit_name_;
  double unit_ = 1;
  double offset_ = 0;  // where time 0 lies, from the first contact
  double start_ = 0;   // and on the file's clock
  double tick_ = 0;    // the seconds in its unit, if it has dates
  double last_end_ = 0;
  double period_ = 0;
};

}  // namespace netspread
