#include "simulate/run/policy_observer.hpp"
#include "simulate/policies/single_lane.hpp"
#include "simulate/run/run.hpp"

namespace netspread {

PolicyObserver::PolicyObserver(Run& run) : run_(run), runner_(run.plan, *this, run.states.census) {}

bool PolicyObserver::start(Run& run) {
  runner_.start(Random(run.plan.seed, "policies", run.number()), {true}, run.shift());
  due = runner_.due();
  return true;
}

void PolicyObserver::on_move(const Move& move) {
  runner_.note_move(move.time, move.node, {true}, move.from, move.to);
  due = runner_.due();
}

void PolicyObserver::act(double time, Run& run, Actions& actions) {
  stop_idle_clocks(time);
  if (due > time) return;
  actions_ = &actions;
  run.advance(time);
  runner_.settle(time);
  due = runner_.due();
}

void PolicyObserver::isolate(double time, Actions& actions) {
  if (due > time) return;
  actions_ = &actions;
  run_.advance(time);
  runner_.settle_isolations(time);
}

void PolicyObserver::finish(const Run& run, Outcomes& outcomes) {
  runner_.record(0, run.number(), outcomes);
}

SingleLane PolicyObserver::in_states(NodeId node, StateSet states) const {
  return {contains(states, run_.states[node])};
}

SingleLane PolicyObserver::can_change_after(double time, const SingleLane& /*lanes*/) {
  return {run_.can_change_after(time)};
}

void PolicyObserver::status_changed(NodeId node, std::uint8_t status, bool has) {
  actions_->statuses_changed(node);
  if (run_.plan.observer != nullptr) run_.plan.observer->on_status(run_.now(), node, status, has);
}

}  // namespace netspread
