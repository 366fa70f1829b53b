// A plan's interventions as they unfold.
#pragma once

#include "simulate/plan.hpp"
#include "simulate/run/observer.hpp"
#include "simulate/run/rollout.hpp"

namespace netspread {

/// No scalings and statuses ever multiply the transition by more.
double highest_factor(const Plan& plan, const InducedTransition& transition);
bool can_be_scaled(const Plan& plan, const SpontaneousTransition& transition);

/// The scalings that hold as time goes on. They are the same in every run.
class ScalingSchedule {
 public:
  explicit ScalingSchedule(const Plan& plan);

  void start();
  /// When a scaling next starts or ends; infinite if none does.
  double next_switch() const { return switches_[switches_done_]; }
  /// Makes the switch that is due at this time, if any, and returns whether there was one.
  bool switch_at(double time);

  const Scalings& now() const { return now_; }
  /// Those of them that never end.
  const Scalings& lasting() const { return lasting_; }

 private:
  const Plan& plan_;
  std::vector<double> switches_;
  std::size_t switches_done_ = 0;
  Scalings now_, lasting_;
};

/// For the engines that do a run at a time.
class Timeline : public Observer {
 public:
  explicit Timeline(const Plan& plan) : scalings(plan), rollout(plan) {}

  bool start(Run& run) override;
  void act(double time, Run& run, Actions& actions) override;

  ScalingSchedule scalings;
  Rollout rollout;
};

}  // namespace netspread
