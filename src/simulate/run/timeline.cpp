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

double highest_factor(const Plan& plan, const InducedTransition& transition) {
  const std::size_t index = plan.process.index_of(transition);
  double factor = 1;
  Scalings scalings;
  for (const double time : switch_times(plan.interventions)) {
    scalings.set_time(plan.interventions, time);
    factor = std::max(factor, scalings.induced_bound(index));
  }
  return factor * StatusEffects::bound(plan.policies.effects.on_induced(index));
}

bool can_be_scaled(const Plan& plan, const SpontaneousTransition& transition) {
  const std::size_t index = plan.process.index_of(transition);
  return !plan.policies.effects.on_spontaneous(index).empty() ||
         std::ranges::any_of(plan.interventions, [&](const Intervention& each) {
           return !each.spontaneous.empty() && each.spontaneous[index] != 1;
         });
}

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
