// The one hook into a run. The event log, the replay, revival and policies all use
// it.
#pragma once

#include "simulate/statistics/tally.hpp"

namespace netspread {

class Run;

/// What an observer may do to a run. Each engine carries these out in its own way.
class Actions {
 public:
  virtual ~Actions() = default;
  virtual void move(NodeId node, State to) = 0;
  /// The scalings have changed, so waits that were drawn under the old ones are
  /// void.
  virtual void rates_changed() {}
  /// Likewise for the transitions of one node, and those into it.
  virtual void statuses_changed(NodeId /*node*/) {}
};

class Observer {
 public:
  virtual ~Observer() = default;

  /// Returns whether it wants to see this run's moves, of which the starts come first.
  virtual bool start(Run& run) = 0;
  virtual void on_move(const Move& /*move*/) {}
  virtual void on_status(double /*time*/, NodeId /*node*/, std::uint8_t /*status*/, bool /*has*/) {}
  /// Called once the time is `due`, after the moves that the engine is making then.
  virtual void act(double /*time*/, Run& /*run*/, Actions& /*actions*/) {}
  virtual void finish(const Run& /*run*/, Outcomes& /*outcomes*/) {}

  double due = HUGE_VAL;
};

}  // namespace netspread
