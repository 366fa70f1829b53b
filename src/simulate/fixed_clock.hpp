// Adds fixed sojourns and delays to a time, so that sums which are equal on paper are equal here.
//
// In binary, 0.1 + 0.1 + 0.1 is not 0.3, and rounding would decide whether a third attempt comes
// before a recovery. So sums are put on a grid of some 1e-8 of the shortest fixed length. It holds
// the decimals, thirds and sevenths of the unit of time, or else those of that length.
#pragma once

#include "simulate/plan.hpp"

namespace netspread {

class FixedClock {
 public:
  explicit FixedClock(const Plan& plan);

  double add(double now, double length) const;

 private:
  double ticks_per_unit_ = 1;
  /// With a fixed delay, chains of events that began at one random time can meet again. So that
  /// time is put on the grid too. Otherwise only rounding errors are removed.
  bool rounds_all_ = false;
};

}  // namespace netspread
