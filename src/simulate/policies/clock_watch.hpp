// What a policy that repeats without end needs to know of runs that have no `until`.
#pragma once

#include "simulate/plan.hpp"
#include "simulate/state.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread {

class ClockWatch {
 public:
  explicit ClockWatch(const Plan& plan);

  bool is_needed() const { return clock_ != nullptr; }
  void start() { moves_ = quiet_rounds_ = 0; }

  /// Those of the lanes whose counts don't show that some node will move.
  template <typename Lanes>
  Lanes unsure(const Lanes& lanes, const Census& census) const {
    Lanes found{};
    lanes.for_each_lane([&](std::uint32_t lane) {
      const auto is_held = [&](State state) { return census.present(0, state)[lane] > 0; };
      if (std::ranges::none_of(passing_, is_held)) found.set(lane);
    });
    return found;
  }

  /// A status that is renewed for ever can keep a case from either recovering or infecting.
  void refuse_standstill(const Census& census, std::uint32_t lanes, double time);

  auto state() { return members(quiet_since_, moves_, quiet_rounds_); }

 private:
  const Policy* clock_ = nullptr;
  std::size_t state_count_;
  std::vector<State> passing_;  // the states that every node is sure to leave
  bool can_block_ = false;
  double longest_wait_ = 0;  // for a transition that nothing blocks, on average
  double quiet_since_ = 0;
  std::uint64_t moves_ = 0, quiet_rounds_ = 0;
};

}  // namespace netspread
