#pragma once

#include <optional>
#include "simulate/plan.hpp"
#include "simulate/run/event_log.hpp"
#include "simulate/run/observer.hpp"
#include "simulate/run/policy_observer.hpp"
#include "simulate/run/run_state.hpp"
#include "simulate/statistics/curve_recorder.hpp"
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

  /// Draws the starts. `grid` spaces its curves; without one it records none, and no log.
  void start(std::uint32_t number, const Random& stream, Series* grid);
  /// Gives it a future of its own.
  void reseed(std::uint64_t seed, std::string_view stream);

  /// Goes on to a time that is not before now().
  void advance(double time) {
    if (time <= now_) return;
    states.note_peak(now_);
    if (time > tick_time_) record_ticks_before(time);
    now_ = time;
  }
  /// The state that a transition takes a node to: its destination, or a draw if that is a branch.
  State arrival(NodeId node, State destination) {
    return is_branch(destination) ? draw_branch(node, destination) : destination;
  }

  /// `source` is the neighbour that caused it, if one did and that is known.
  void move(NodeId node, State to, NodeId source = no_node) {
    if (!watching_.empty()) notify({now_, node, source, states[node], to});
    states.move(node, to, now_);
    last_move_ = now_;
  }
  /// Call it before a move that this transition causes.
  void credit_layer(const InducedTransition& transition, State to) {
    const Model& model = plan.process.model;
    if (has_layers_ && !model.infected(transition.from) && model.infected(to))
      states.census.count_infection_in(transition.layer, 0);
  }

  /// When the engine must next call act().
  double next_action() const { return next_action_; }
  [[gnu::noinline]] void act(double time, Actions& actions);
  /// In continuous time, interventions come before the other events of their instant, and policies
  /// after.
  double next_policy_action() const { return policies_ ? policies_->due : HUGE_VAL; }
  void intervene(double time, Actions& actions) { policies_->intervene(time, actions); }

  /// These two are for a plan that is steered. Policies have reacted by the time that it returns.
  void apply(double time, const Action& action, const NodeMask& mask, Actions& actions);
  void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const {
    policies_->runner().mark(nodes, flags);
  }
  /// Call it before waiting for next_action(), which it may put off.
  void stop_idle_clocks(double time) {
    if (!policies_) return;
    policies_->stop_idle_clocks(time);
    find_next_action();
  }
  bool has_stopped() const { return policies_ && policies_->has_stopped(); }
  /// How many nodes policies have looked at since the last call.
  std::size_t take_nodes_reached() {
    return policies_ ? policies_->runner().take_nodes_reached() : 0;
  }
  /// The run counts as having ended at `end_time`, which in discrete time may be before now().
  void finish(double end_time, Tally& tally, Outcomes& outcomes);

  double now() const { return now_; }
  double last_move() const { return last_move_; }
  /// Add it to a time to get that of the temporal network.
  double shift() const { return shift_; }
  std::uint32_t number() const { return number_; }
  bool is_logged() const { return grid_ != nullptr && number_ < plan.logged_runs; }

  /// Calls visit(node) once for each node whose state acts, and perhaps for others.
  template <typename Visit>
  void for_each_actor(Visit visit) const {
    for (const NodeId node : fixed_actors) {
      if (!states.has_moved(node)) visit(node);
    }
    for (const NodeId node : states.moved()) visit(node);
  }
  /// What multiplies the chance or rate of Process::induced[transition] on an arc: now, or for
  /// good.
  double factor(std::size_t transition, NodeId source, NodeId target, When when = When::now) const {
    const double scaled = scalings_at(when).of_induced(transition, source, target);
    const auto effects = plan.policies.effects.on_induced(transition);
    return effects.empty()
               ? scaled
               : scaled * StatusEffects::factor(effects, held(source, when), held(target, when));
  }
  double factor(const SpontaneousTransition& transition, NodeId node, When when = When::now) const {
    const std::size_t index = plan.process.index_of(transition);
    const auto effects = plan.policies.effects.on_spontaneous(index);
    return scalings_at(when).of_spontaneous(index, node) *
           (effects.empty() ? 1 : StatusEffects::factor(effects, 0, held(node, when)));
  }
  /// No arc has a higher factor now.
  double factor_bound(std::size_t transition) const {
    return scalings.now().induced_bound(transition) *
           StatusEffects::bound(plan.policies.effects.on_induced(transition));
  }
  /// Null if the transition's layer is always on.
  const TemporalNetwork* times_of(const InducedTransition& transition) const {
    return plan.temporal && plan.temporal->is_timed(transition.layer) ? &*plan.temporal : nullptr;
  }
  bool has_contact_after(const InducedTransition& transition, ArcId arc, double time) const {
    const TemporalNetwork* times = times_of(transition);
    return times == nullptr ||
           times->has_contact_after(times->arc_of(transition.layer, arc), time + shift_);
  }

  /// Whether a node has a neighbour that it could move, at `time` or else at some time after it.
  [[gnu::noinline]] bool can_transmit(NodeId source, double time, When when) const;
  /// Whether a node could yet leave its state by itself.
  bool can_leave(NodeId node) const;
  /// Whether anything could still happen after this time.
  bool can_change_after(double time) const;

  auto state() {
    return members(states, scalings, random, curves_, policies_, log_, next_action_, now_,
                   last_move_, shift_, tick_, tick_time_, unrecorded_from_);
  }

  const Plan& plan;
  const std::vector<StateTransitions> transitions;
  const std::vector<NodeId> fixed_actors;  // the nodes whose fixed start state acts
  RunState states;
  ScalingSchedule scalings;
  Random random{0, ""};

 private:
  const Scalings& scalings_at(When when) const {
    return when == When::now ? scalings.now() : scalings.lasting();
  }
  StatusSet held(NodeId node, When when) const {
    return policies_->held(node) & (when == When::now ? ~StatusSet{0} : permanent_);
  }
  [[gnu::noinline]] State draw_branch(NodeId node, State branch);
  [[gnu::noinline]] void notify(const Move& move);
  [[gnu::noinline]] void record_ticks_before(double time);
  void find_next_action();

  std::vector<NodeId> fixed_starts_;
  bool has_layers_;
  StatusSet permanent_;
  CurveRecorder curves_;
  std::unique_ptr<PolicyObserver> policies_;
  std::optional<EventLog> log_;
  std::unique_ptr<Observer> revival_;
  std::vector<Observer*> observers_;
  std::vector<Observer*> watching_;
  double next_action_ = HUGE_VAL;
  Series* grid_ = nullptr;
  std::uint32_t number_ = 0;
  double now_ = 0;
  double last_move_ = 0;
  double shift_ = 0;
  std::uint64_t tick_ = 0;  // the first that is not before now()
  double tick_time_ = 0;
  double unrecorded_from_ = 0;
};

}  // namespace netspread
