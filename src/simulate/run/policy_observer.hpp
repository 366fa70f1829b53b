#pragma once

#include "simulate/policies/policy_runner.hpp"
#include "simulate/run/observer.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// The policies of an engine that does a run at a time.
class PolicyObserver final : public Observer, PolicyRunner<SingleLane>::Host {
 public:
  explicit PolicyObserver(Run& run);

  bool start(Run& run) override;
  void on_move(const Move& move) override;
  void act(double time, Run& run, Actions& actions) override;
  void finish(const Run& run, Outcomes& outcomes) override;

  void intervene(double time, Actions& actions);
  void apply(double time, const Action& action, const NodeMask& mask, Actions& actions);

  void stop_idle_clocks(double time) {
    runner_.stop_idle_clocks(time);
    due = runner_.due();
  }

  auto state() { return members(runner_, due); }
  PolicyRunner<SingleLane>& runner() { return runner_; }
  StatusSet held(NodeId node) const { return runner_.board().held(node, 0); }
  bool has_stopped() const { return !runner_.alive().any(); }

 private:
  SingleLane in_states(NodeId node, StateSet states) const override;
  void move(const std::vector<NodeLanes<SingleLane>>& nodes, State from, State to) override;
  void status_changed(NodeId node, std::uint8_t status, bool has) override;
  void scalings_changed() override { actions_->rates_changed(); }
  SingleLane can_change_after(double time, const SingleLane& lanes) override;

  Run& run_;
  Actions* actions_ = nullptr;
  PolicyRunner<SingleLane> runner_;
};

}  // namespace netspread
