#include "simulate/run/policy_observer.hpp"
#include "simulate/policies/single_lane.hpp"
#include "simulate/run/run.hpp"

namespace netspread {

PolicyObserver::PolicyObserver(Run& run)
    : run_(run), runner_(run.plan, *this, run.states.census, run.scalings) {}

bool PolicyObserver::start(Run& run) {
  runner_.start(Random(run.plan.seed, "policies", run.number()), {true}, run.shift());
  due = runner_.due();
  return runner_.watches_moves();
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

void PolicyObserver::intervene(double time, Actions& actions) {
  stop_idle_clocks(time);
  if (due > time) return;
  actions_ = &actions;
  run_.advance(time);
  runner_.intervene(time);
}

void PolicyObserver::apply(double time, const Action& action, const NodeMask& mask,
                           Actions& actions) {
  actions_ = &actions;
  run_.advance(time);
  runner_.apply(time, action, mask);
  due = time;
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

void PolicyObserver::move(const std::vector<NodeLanes<SingleLane>>& nodes, State /*from*/,
                          State to) {
  for (const auto& entry : nodes) actions_->move(entry.node, to);
}

void PolicyObserver::status_changed(NodeId node, std::uint8_t status, bool has) {
  const Plan& plan = run_.plan;
  const bool is_common = holds(plan.policies.common, status);
  if (!is_common) actions_->statuses_changed(node);
  if (plan.observer == nullptr) return;
  for (const NodeId end = is_common ? plan.network().node_count() : node + 1; node < end; ++node)
    plan.observer->on_status(run_.now(), node, status, has);
}

}  // namespace netspread
