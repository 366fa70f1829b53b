#pragma once

#include <span>
#include <utility>
#include <vector>

#include "model/scaling.hpp"
#include "simulate/state.hpp"

namespace netspread {

/// The scalings that hold as time goes on. They are the same in every run.
class ScalingSchedule {
 public:
  explicit ScalingSchedule(std::span<const Scaling> all) : all_(all), switches_(switch_times(all)) {
    switches_.push_back(HUGE_VAL);
  }

  void start() {
    switches_done_ = held_ = 0;
    if (!all_.empty() && !go_to(0, 0)) take(0);
  }

  /// When a scaling next starts or ends by the clock; infinite if none does.
  double next_switch() const { return switches_[switches_done_]; }

  /// `held` are the common statuses that everyone has. Returns whether anything has changed.
  bool go_to(double time, StatusSet held) {
    if (std::exchange(held_, held) == held && next_switch() > time) return false;
    while (next_switch() <= time) ++switches_done_;
    take(time);
    return true;
  }

  const Scalings& now() const { return now_; }
  /// Those of them that never end.
  const Scalings& lasting() const { return lasting_; }

  auto state() { return members(switches_done_, held_, shared(now_), shared(lasting_)); }

 private:
  void take(double time) {
    now_ = Scalings(all_, time, held_);
    lasting_ = now_.lasting();
  }

  std::span<const Scaling> all_;
  std::vector<double> switches_;
  std::size_t switches_done_ = 0;
  StatusSet held_ = 0;
  Scalings now_, lasting_;
};

}  // namespace netspread
