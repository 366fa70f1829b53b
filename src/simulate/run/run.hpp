#pragma once

#include "simulate/plan.hpp"
#include "simulate/run/observer.hpp"
#include "simulate/run/timeline.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// One run of an engine that does a run at a time: its states, its clock, its observers and its
/// record. The engine decides the moves, and makes each through here.
class Run {
 public:
  enum class When { now, later };

  explicit Run(const Plan& whole_plan);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Draws the starts. A trial run has no `tally`, and records nothing.
  void start(std::uint32_t number, const Random& stream, Tally* tally);
  /// Goes on to a time that is not before now().
  void advance(double time) {
    if (time <= now_) return;
    states.note_peak(now_);
    if (time > tick_time_) record_ticks_before(time);
    now_ = time;
  }
  /// `source` is the neighbour that caused it, if one did and that is known.
  void move(NodeId node, State to, NodeId source = no_node) {
    if (!watching_.empty()) notify({now_, node, source, states[node], to});
    states.move(node, to);
  }
  /// When the engine must next call act().
  double next_action() const { return next_action_; }
  [[gnu::noinline]] void act(double time, Actions& actions);
  /// The run counts as having ended at `end_time`, which in discrete time may be before now().
  void finish(double end_time, Outcomes& outcomes);

  double now() const { return now_; }
  std::uint32_t number() const { return number_; }
  bool is_logged() const { return tally_ != nullptr && number_ < plan.logged_runs; }

  /// Calls visit(node) once for each node whose state acts, and perhaps for others.
  template <typename Visit>
  void for_each_actor(Visit visit) const {
    for (const NodeId node : fixed_actors) {
      if (!states.has_moved(node)) visit(node);
    }
    for (const NodeId node : states.moved()) visit(node);
  }
  /// Whether a node has a neighbour that it could move, at `time` or else at some time after it.
  [[gnu::noinline]] bool can_transmit(NodeId source, double time, When when) const;
  /// Whether a node could yet leave its state by itself.
  bool can_leave(NodeId node) const;

  const Plan& plan;
  const std::vector<StateTransitions> transitions;
  const std::vector<NodeId> fixed_actors;  // the nodes whose fixed start state acts
  RunState states;
  Timeline timeline;
  Random random{0, ""};

 private:
  [[gnu::noinline]] void notify(const Move& move);
  [[gnu::noinline]] void record_ticks_before(double time);
  void find_next_action();

  std::vector<NodeId> fixed_starts_;
  std::vector<std::unique_ptr<Observer>> owned_;
  std::vector<Observer*> observers_;
  std::vector<Observer*> watching_;
  double next_action_ = HUGE_VAL;
  Tally* tally_ = nullptr;
  std::uint32_t number_ = 0;
  double now_ = 0;
  std::uint64_t tick_ = 0;  // the next to record
  double tick_time_ = 0;
};

}  // namespace netspread
