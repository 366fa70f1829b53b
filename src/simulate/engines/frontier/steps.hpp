// The loop of discrete time, for every model that goes a run at a time.
//
// A Stepper has a `run` and the name of its random `stream`. start() takes in the starts,
// propose() decides the next step's moves and returns false if there can be none, and apply() makes
// them.
#pragma once

#include <algorithm>
#include <cmath>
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
  /// Whether a trial run is cut short once the budget is spent.
  static constexpr bool may_last = false;

  Run run;
  double work = 0;  // for TrialEffort
};

/// Steps a run that has been started, while go_on() holds. Returns its end time.
template <typename Stepper, typename GoOn>
double play_steps(Stepper& stepper, const Control& control, GoOn go_on) {
  Run& run = stepper.run;
  const double until = run.plan.until.value_or(HUGE_VAL);
  stepper.start();
  for (std::uint32_t step = 0;;) {
    if (run.next_action() <= step) run.act(step, stepper);
    if (run.has_stopped()) return step;
    if (step < until && go_on() && stepper.propose(step)) {
      check_step(step, control);
      run.advance(++step);
      stepper.apply();
      continue;
    }
    run.stop_idle_clocks(step);
    const double next = std::min(run.next_action(), stepper.next_due());
    if (step >= until || next > until || std::isinf(next) || !go_on()) break;
    // What a stepper has booked far ahead may be unable to move anybody.
    const bool is_far = next > std::min<double>(2.0 * step + 64, max_steps);
    if (is_far && std::isinf(run.next_action()) && !run.can_change_after(next)) break;
    check_step(static_cast<std::uint32_t>(std::min<double>(next - 1, max_steps)), control);
    step = static_cast<std::uint32_t>(next);
    run.advance(step);
    stepper.skip_to(step);
  }
  // A wait counts towards a run's length only if something could follow it.
  const bool waits = run.plan.until && run.plan.varies() && stepper.end_time() < until;
  return waits && run.can_change_after(until) ? until : stepper.end_time();
}

/// Each thread makes its Stepper from the plan and from what all of them share.
template <typename Stepper, typename Shared = std::monostate>
class StepEngine : public Engine {
 public:
  explicit StepEngine(const Plan& plan, Shared shared = {})
      : plan_(plan), shared_(std::move(shared)) {}

  std::uint32_t batch_size() const override { return even_batch_size(plan_); }
  std::unique_ptr<Runner> runner() const override { return std::make_unique<StepRunner>(*this); }

  TrialEffort try_out(double work_budget) const override {
    Stepper stepper(plan_, shared_);
    const Control uninterrupted;
    TrialEffort effort;
    std::uint32_t runs = 0;
    for (; runs < 64 && stepper.work < work_budget; ++runs) {
      stepper.run.start(runs, Random(0, "trial", runs), nullptr);
      play_steps(stepper, uninterrupted,
                 [&] { return !Stepper::may_last || stepper.work < work_budget; });
      effort.most_steps = std::max(effort.most_steps, stepper.run.now());
    }
    effort.work_per_run = stepper.work / runs;
    return effort;
  }

 private:
  struct StepRunner : Runner {
    explicit StepRunner(const StepEngine& engine) : stepper(engine.plan_, engine.shared_) {}

    void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
      Run& run = stepper.run;
      for (std::uint32_t number = batch.first; number < batch.first + batch.count; ++number) {
        run.start(number, Random(run.plan.seed, Stepper::stream, number), &tally);
        run.finish(play_steps(stepper, control, [] { return true; }), outcomes);
      }
    }

    Stepper stepper;
  };

  const Plan& plan_;
  Shared shared_;
};

}  // namespace netspread
