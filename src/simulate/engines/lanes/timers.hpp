#pragma once

#include "simulate/engines/lanes/layout.hpp"
#include "simulate/engines/lanes/word.hpp"
#include "simulate/state.hpp"

namespace netspread::lanes {

/// The departures from a state that is seldom left. Each is drawn on entering, and filed by its
/// step on a timing wheel [Varghese1987]. Those beyond one turn of the wheel wait in a heap.
class Timers {
 public:
  /// `lists` has the moves of each of the state's spontaneous transitions.
  Timers(State timed_state, std::vector<const SpontaneousTransition*> exits,
         std::vector<Moves*> lists, const Layout& layout, double until);

  void clear();
  /// For lanes that are in the state from this step on.
  void wind(NodeId place, const Word& lanes, std::uint32_t step, Random& random);
  /// The next step in which one rings.
  double next() const { return next_; }
  void ring(std::uint32_t step, Word* words, Random& random);

  auto state() { return members(now_, next_, firsts_, filled_, timers_, free_, distant_); }

  State from;

 private:
  static constexpr std::uint32_t slots = 1 << 14, none = UINT32_MAX;

  struct Timer {
    std::uint64_t target;  // its place, and then 8 bits of lane
    std::uint32_t next;    // in its slot, or among those that are free
  };
  using Distant = std::pair<std::uint32_t, std::uint64_t>;  // step and target

  double leaving(NodeId place) const;
  void file(std::uint32_t step, std::uint64_t target);
  void file_distant();
  double first_filed() const;

  std::vector<const SpontaneousTransition*> exits_;
  std::vector<Moves*> lists_;
  const Layout& layout_;
  double until_;
  double chance_ = 0, mean_ = 0;  // of the last wait that was drawn
  std::uint32_t now_ = 0;         // the wheel holds the steps from this one on
  double next_ = HUGE_VAL;
  std::vector<std::uint32_t> firsts_;  // of each slot that is filled
  std::array<std::uint64_t, slots / 64> filled_{};
  std::vector<Timer> timers_;
  std::uint32_t free_ = none;
  std::vector<Distant> distant_;
  std::vector<std::uint64_t> ringing_;
};

}  // namespace netspread::lanes
