// When each edge is in contact.
//
// An arc has a sorted list of spells with their running total, so that each question is one binary
// search. Spells stay in the file's own unit, in which they are usually whole numbers and exact.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/job.hpp"
#include "network/network.hpp"

namespace netspread {

/// Arcs are those of Network::out. Times and lengths are those of the simulation.
class Schedule {
 public:
  /// What --temporal asks for, if it is given.
  static std::optional<Schedule> read(const Network& network, Job& job);

  bool repeats() const { return period_ > 0; }
  /// The file's time in one unit of the simulation's.
  double unit() const { return unit_; }
  /// To the end of the last contact, and at least one period.
  double length() const { return std::max(period_, last_end_ - offset_) / unit_; }

  bool in_contact(ArcId arc, double time) const;
  bool has_contact_after(ArcId arc, double time) const;
  /// How much of [step, step + 1) the arc is in contact.
  double share_of_step(ArcId arc, double step) const;
  /// When the arc will have been in contact for `exposure` since `now`; infinite if never.
  double time_of_exposure(ArcId arc, double now, double exposure) const;

 private:
  struct Spell {
    double start;
    double end;    // not included
    double total;  // of this spell and those before it
  };
  /// A time on the file's clock.
  struct Moment {
    double laps;
    double within;
  };

  void collect(const Network& network, std::optional<double> resolution, double origin,
               const Control& control);
  void join_overlaps();
  std::span<const Spell> spells_of(ArcId arc) const {
    return {spells_.data() + offsets_[arc], spells_.data() + offsets_[arc + 1]};
  }
  Moment moment(double time) const;
  static const Spell* first_ending_after(std::span<const Spell> spells, double within);
  static double total_before(std::span<const Spell> spells, double within);

  std::vector<std::uint32_t> offsets_;
  std::vector<Spell> spells_;
  double unit_ = 1;
  double offset_ = 0;  // where time 0 lies, from the first contact
  double last_end_ = 0;
  double period_ = 0;
};

/// The arc source -> target, which must exist.
ArcId arc_between(const Adjacency& out, NodeId source, NodeId target);

}  // namespace netspread
