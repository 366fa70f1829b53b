#pragma once

#include "simulate/engines/lanes/layout.hpp"
#include "simulate/engines/lanes/word.hpp"

namespace netspread::lanes {

/// The departures from a state that is seldom left. Each is drawn on entering, and waits in a heap.
class Timers {
 public:
  /// `lists` has the moves of each of the state's spontaneous transitions.
  Timers(State timed_state, std::vector<const SpontaneousTransition*> exits,
         std::vector<Moves*> lists, const Layout& layout)
      : state(timed_state), exits_(std::move(exits)), lists_(std::move(lists)), layout_(layout) {}

  void clear() { heap_.clear(); }
  /// For lanes that are in the state from this step on.
  void wind(NodeId place, const Word& lanes, std::uint32_t step, Random& random);
  /// The next step in which one rings.
  double next() const { return heap_.empty() ? HUGE_VAL : static_cast<double>(heap_.front().step); }
  void ring(std::uint32_t step, Word* from, Random& random);

  State state;

 private:
  struct Timer {
    std::uint64_t step : 32;
    std::uint64_t place : 32;
    std::uint8_t lane;

    bool operator>(const Timer& other) const {
      return (std::uint64_t{step} << 32 | place) > (std::uint64_t{other.step} << 32 | other.place);
    }
  };

  double leaving(NodeId place) const;

  std::vector<const SpontaneousTransition*> exits_;
  std::vector<Moves*> lists_;
  const Layout& layout_;
  std::vector<Timer> heap_;  // the earliest first, and then by place
};

}  // namespace netspread::lanes
