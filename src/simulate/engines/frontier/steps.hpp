// The loop of discrete time, for every model that goes a run at a time.
//
// A Stepper has a `run` and the name of its random `stream`. start() takes in the starts,
// propose() decides the next step's moves and returns false if there can be none, and apply() makes
// them.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>
#include "simulate/engines/engine.hpp"
#include "simulate/plan.hpp"
#include "simulate/run/observer.hpp"
#include "simulate/run/run.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

struct BasicStepper : Actions {
  explicit BasicStepper(const Plan& plan) : run(plan) {}

  void move(NodeId node, State to) override { run.move(node, to); }
  /// Of a run that is over before `until`.
  virtual double end_time() const { return run.now(); }
  /// After propose() has found no move: the next step that may have one, if nothing is done to the
  /// run.
  virtual double next_due() const { return HUGE_VAL; }
  /// Goes on to a later step, when nothing can happen before it.
  virtual void skip_to(std::uint32_t /*step*/) {}
  /// Takes up a plan's new numbers.
  virtual void redraw() {}

  /// Whether a trial run is cut short once the budget is spent.
  static constexpr bool may_last = false;

  Run run;
  double work = 0;  // for TrialEffort
};

/// Only a Stepper that lists its state() can be copied.
template <typename Stepper>
class StepRuns final : public Runs {
 public:
  template <typename Common>
  StepRuns(const Plan& plan, const Common& common) : Runs(plan, 1), stepper(plan, common) {}

  void start(Batch batch, Series* grid, const Control& /*control*/) override {
    start(batch.first, streams_.at(run_.plan.seed, batch.first), grid);
  }

  void start(std::uint32_t number, const Random& stream, Series* grid) {
    run_.start(number, stream, grid);
    stepper.start();
    step_ = 0;
    time_ = idle_steps = 0;
    arrive();
  }

  void advance(double time, const Control& control) override {
    time_ = time;
    while (!run_.has_stopped() && step_ < time && !is_spent()) {
      if (!is_idle_ && stepper.propose(step_)) {
        check_step(step_, control);
        run_.advance(++step_);
        stepper.apply();
        arrive();
        continue;
      }
      if (!std::exchange(is_idle_, true)) run_.stop_idle_clocks(step_);
      const double next = std::min(run_.next_action(), stepper.next_due());
      if (next > time || std::isinf(next) || is_spent() || is_in_vain(next)) return;
      check_step(static_cast<std::uint32_t>(std::min<double>(next - 1, max_steps)), control);
      if (std::isinf(stepper.next_due())) idle_steps += next - step_ - 1;
      skip_to(next);
    }
  }

  void finish(Tally& tally, Outcomes& outcomes, const Control& /*control*/) override {
    run_.finish(end_time(), tally, outcomes);
  }

  const Census& census() const override { return run_.states.census; }

  auto state() { return members(stepper, step_, time_, is_idle_); }

  void copy(const Runs& other) override {
    if constexpr (HasState<Stepper>) {
      copy_state(*this, static_cast<const StepRuns&>(other));
    } else {
      throw std::logic_error("these runs can't be copied");
    }
  }

  void redraw(std::optional<std::uint64_t> seed, const Control& /*control*/) override {
    if (run_.has_stopped()) return;
    if (seed) run_.reseed(*seed, Stepper::stream);
    skip_to(time_);
    stepper.redraw();
  }

  void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const override {
    run_.mark(nodes, flags);
  }

  void apply(const Action& action, const NodeMask& mask, const Control& /*control*/) override {
    if (run_.has_stopped()) return;
    skip_to(time_);
    run_.apply(time_, action, mask, stepper);
  }

  Stepper stepper;
  double work_budget = HUGE_VAL;  // of trial runs
  double idle_steps = 0;  // of a trial run: only a policy was awaited, so no engine takes them

 private:
  bool is_spent() const { return Stepper::may_last && stepper.work >= work_budget; }

  /// What a stepper has booked far ahead may be unable to move anybody.
  bool is_in_vain(double next) const {
    return next > std::min<double>(2.0 * step_ + 64, max_steps) && std::isinf(run_.next_action()) &&
           !run_.can_change_after(next);
  }

  void arrive() {
    is_idle_ = false;
    if (run_.next_action() > step_) return;
    run_.act(step_, stepper);
    stepper.work += 6 * static_cast<double>(run_.take_nodes_reached());
  }

  void skip_to(double time) {
    step_ = static_cast<std::uint32_t>(time);
    run_.advance(step_);
    stepper.skip_to(step_);
    arrive();
  }

  double end_time() const {
    if (run_.has_stopped()) return step_;
    // A wait counts towards a run's length only if something could follow it.
    const double end = stepper.end_time(), until = run_.plan.until.value_or(end);
    return end < until && run_.plan.varies() && run_.can_change_after(until) ? until : end;
  }

  Run& run_ = stepper.run;
  Streams streams_{Stepper::stream};
  std::uint32_t step_ = 0;  // whose moves and actions are done
  double time_ = 0;         // of the pause, which is later if nothing has happened since
  bool is_idle_ = false;    // the stepper has found that no move follows this step
};

/// Each thread makes its Stepper from the plan and from what all of them share.
template <typename Stepper, typename Common = std::monostate>
class StepEngine : public Engine {
 public:
  explicit StepEngine(const Plan& plan, Common common = {})
      : plan_(plan), common_(std::move(common)) {}

  std::uint32_t batch_size() const override { return even_batch_size(plan_); }
  std::unique_ptr<Runs> runs() const override {
    return std::make_unique<StepRuns<Stepper>>(plan_, common_);
  }

  TrialEffort try_out(double work_budget) const override {
    StepRuns<Stepper> trial(plan_, common_);
    trial.work_budget = work_budget;
    const Control uninterrupted;
    TrialEffort effort;
    std::uint32_t count = 0;
    for (; count < 64 && trial.stepper.work < work_budget; ++count) {
      trial.start(count, Random(0, "trial", count), nullptr);
      trial.advance(plan_.until.value_or(HUGE_VAL), uninterrupted);
      effort.most_steps = std::max(effort.most_steps, trial.stepper.run.now() - trial.idle_steps);
    }
    effort.work_per_run = trial.stepper.work / count;
    return effort;
  }

 private:
  const Plan& plan_;
  Common common_;
};

}  // namespace netspread
