#include "simulate/run/timeline.hpp"
#include <algorithm>
#include "simulate/run/rollout.hpp"
#include "simulate/run/run.hpp"

namespace netspread {
namespace {

class SusceptiblesOfRun final : public Rollout::Susceptibles {
 public:
  SusceptiblesOfRun(const RunState& states, Actions& actions)
      : states_(states), actions_(actions) {}

  bool any() const override { return *states_.census.present(0, 0) > 0; }
  bool has(NodeId node) const override { return states_[node] == 0; }
  void move(NodeId node, State to) override { actions_.move(node, to); }

 private:
  const RunState& states_;
  Actions& actions_;
};

}  // namespace

ScalingSchedule::ScalingSchedule(const Plan& plan)
    : plan_(plan), switches_(switch_times(plan.interventions)) {
  switches_.push_back(HUGE_VAL);
}

void ScalingSchedule::start() {
  switches_done_ = 0;
  now_ = lasting_ = {};
  switch_at(0);
}

bool ScalingSchedule::switch_at(double time) {
  if (next_switch() > time) return false;
  ++switches_done_;
  now_.set_time(plan_.interventions, time);
  lasting_ = now_.lasting();
  return true;
}

bool Timeline::start(Run& run) {
  scalings.start();
  rollout.start(run.number());
  due = std::min(scalings.next_switch(), rollout.next_move());
  return false;
}

void Timeline::act(double time, Run& run, Actions& actions) {
  if (scalings.switch_at(time)) actions.rates_changed();
  SusceptiblesOfRun susceptibles(run.states, actions);
  rollout.act(time, susceptibles);
  due = std::min(scalings.next_switch(), rollout.next_move());
}

}  // namespace netspread
