#pragma once

#include "simulate/events/rules.hpp"
#include "simulate/timeline.hpp"
#include "simulate/watcher.hpp"

namespace netspread::events {

/// The course of one run in continuous time: its states, its clock, and all that is recorded.
class Course {
 public:
  explicit Course(const Rules& rules)
      : states(rules.plan), watcher(rules.plan), rules_(rules), plan_(rules.plan) {}

  void start(std::uint32_t run, Random& random, Tally& tally, Outcomes& outcomes);

  /// Times must not fall. `source` is the neighbour that caused the move, or no_node.
  void move(double time, NodeId node, State to, NodeId source) {
    if (time > now_) {
      states.note_peak(now_);
      if (time > tick_time_) record_ticks_before(time);
      now_ = time;
    }
    if (watcher.active()) watcher.see({time, node, source, states[node], to});
    states.move(node, to);
  }

  /// Calls visit(node) once for each node whose state acts, and perhaps for others.
  template <typename Visit>
  void for_each_actor(Visit visit) const {
    for (const NodeId node : rules_.fixed_actors) {
      if (!states.has_moved(node)) visit(node);
    }
    for (const NodeId node : states.moved()) visit(node);
  }

  /// `timeline` is null on the paths that have no interventions.
  void finish(std::uint32_t run, const Timeline* timeline, Outcomes& outcomes);

  RunState states;
  Watcher watcher;

 private:
  [[gnu::noinline]] void record_ticks_before(double time);
  bool could_act(NodeId node, const Timeline* timeline) const;

  const Rules& rules_;
  const Plan& plan_;
  Tally* tally_ = nullptr;
  double now_ = 0;  // of the last move
  std::uint64_t tick_ = 0;
  double tick_time_ = 0;
};

}  // namespace netspread::events
