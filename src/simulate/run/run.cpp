#include "simulate/run/run.hpp"
#include <algorithm>
#include <cmath>
#include "simulate/run/event_log.hpp"
#include "simulate/run/quasi_stationary.hpp"

namespace netspread {
namespace {

StateSet acting_states(const std::vector<StateTransitions>& transitions) {
  StateSet acting = 0;
  for (const State state : states_below(transitions.size()))
    acting |= transitions[state].acts() ? only(state) : 0;
  return acting;
}

}  // namespace

Run::Run(const Plan& whole_plan)
    : plan(whole_plan),
      transitions(transitions_by_state(plan.process)),
      fixed_actors(plan.starts.fixed_in(acting_states(transitions))),
      states(plan),
      scalings(plan.policies.scalings),
      fixed_starts_(plan.starts.fixed_in(~only(0))),
      has_layers_(!plan.network().layers.empty()),
      permanent_(plan.policies.permanent()),
      curves_(plan, 1) {
  if (plan.logged_runs > 0) observers_.push_back(&log_.emplace(plan));
  if (plan.quasi_stationary) revival_ = std::make_unique<QuasiStationary>(plan);
  if (revival_) observers_.push_back(revival_.get());
  if (!plan.policies.empty()) policies_ = std::make_unique<PolicyObserver>(*this);
  if (policies_) observers_.push_back(policies_.get());
  if (plan.observer != nullptr) observers_.push_back(plan.observer);
}

void Run::start(std::uint32_t number, const Random& stream, Series* grid) {
  number_ = number;
  random = stream;
  grid_ = grid;
  now_ = last_move_ = unrecorded_from_ = 0;
  if (plan.temporal && plan.temporal->starts_at_random())
    shift_ = plan.temporal->draw_shift(random, plan.process.time == Time::discrete);
  curves_.start(1);
  tick_ = 0;
  tick_time_ = grid != nullptr && plan.detail >= Detail::curves ? 0 : HUGE_VAL;
  states.start(random);
  watching_.clear();
  for (Observer* observer : observers_) {
    if (observer->start(*this)) watching_.push_back(observer);
  }
  find_next_action();
  if (watching_.empty()) return;
  for (const auto nodes : {std::span<const NodeId>(fixed_starts_), states.moved()}) {
    for (const NodeId node : nodes) notify({0, node, no_node, 0, states[node]});
  }
}

void Run::reseed(std::uint64_t seed, std::string_view stream) {
  random = Random(seed, stream, number_);
  if (policies_) policies_->runner().reseed(Random(seed, "policies", number_));
}

void Run::notify(const Move& move) {
  for (Observer* observer : watching_) observer->on_move(move);
  find_next_action();
}

void Run::act(double time, Actions& actions) {
  for (Observer* observer : observers_) {
    if (observer->due <= time) observer->act(time, *this, actions);
  }
  find_next_action();
}

void Run::apply(double time, const Action& action, const NodeMask& mask, Actions& actions) {
  policies_->apply(time, action, mask, actions);
  act(time, actions);
}

State Run::draw_branch(NodeId node, State branch) {
  const BranchArrivals& branches =
      plan.policies.effects.branches(plan.process, policies_ ? policies_->held(node) : 0);
  return draw_arrival(branches[branch - first_branch], node, random);
}

void Run::find_next_action() {
  next_action_ = HUGE_VAL;
  for (const Observer* observer : observers_) next_action_ = std::min(next_action_, observer->due);
}

void Run::record_ticks_before(double time) {
  // Only moves and statuses change a count.
  if (last_move_ >= unrecorded_from_ || !plan.policies.status_names.empty())
    curves_.record(tick_, states.census);
  unrecorded_from_ = time;
  const std::uint64_t tick = plan.tick_from(time);
  grid_->reach(tick);
  tick_ = grid_->next_kept(tick);
  tick_time_ = plan.time_of(tick_);
}

void Run::finish(double end_time, Tally& tally, Outcomes& outcomes) {
  advance(end_time);
  states.note_peak(now_);
  if (plan.detail >= Detail::curves) {
    tally.series.reach(plan.tick_from(now_));
    curves_.record(tick_, states.census);
  }
  states.finish(number_, end_time, tally, outcomes);
  if (plan.detail >= Detail::curves) curves_.finish({&outcomes.rows[number_], 1}, tally);
  for (Observer* observer : observers_) observer->finish(*this, outcomes);
}

bool Run::can_transmit(NodeId source, double time, When when) const {
  for (const std::size_t index : transitions[states[source]].induces) {
    const InducedTransition& transition = plan.process.induced[index];
    const Adjacency& out = transition.network->out;
    for (ArcId arc = out.offsets[source]; arc < out.offsets[source + 1]; ++arc) {
      const NodeId target = out.ends[arc];
      if (states[target] != transition.from || !transition.is_open(source, target, arc)) continue;
      if (factor(index, source, target, when) > 0 && has_contact_after(transition, arc, time))
        return true;
    }
  }
  return false;
}

bool Run::can_leave(NodeId node) const {
  const StateTransitions& own = transitions[states[node]];
  return own.sojourn != nullptr ||
         std::ranges::any_of(own.spontaneous, [&](const SpontaneousTransition* transition) {
           return transition->value[node] > 0 && factor(*transition, node, When::later) > 0;
         });
}

bool Run::can_change_after(double time) const {
  bool can = policies_ && policies_->runner().may_move().any();
  for_each_actor(
      [&](NodeId node) { can = can || can_leave(node) || can_transmit(node, time, When::later); });
  return can;
}

}  // namespace netspread
