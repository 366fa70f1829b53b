#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "base/control.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "simulate/action.hpp"
#include "simulate/statistics/census.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Consecutive runs. The randomness of a run depends on its number, never on who runs it.
struct Batch {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

/// One thread's scratch space, reused from batch to batch. Hot members are marked `flatten`, as the
/// compiler's own budget for inlining runs out in a unit as large as this folder.
class Runner {
 public:
  virtual ~Runner() = default;
  virtual void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) = 0;
};

/// One run, or a block of them side by side, as a value that can be paused, steered and copied.
class Runs : public Runner {
 public:
  /// The one loop of all engines but those that draw whole runs ahead.
  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) final {
    for (const std::uint32_t end = batch.first + batch.count; batch.first < end;
         batch.first += width_) {
      start({batch.first, std::min(width_, end - batch.first)}, &tally.series, control);
      advance(until_, control);
      finish(tally, outcomes, control);
    }
  }

  std::uint32_t width() const { return width_; }

  /// Draws the starts, and does what is due at time 0. `grid` spaces the curves.
  virtual void start(Batch batch, Series* grid, const Control& control) = 0;
  /// Does all that happens up to and including this time. A pause draws nothing.
  virtual void advance(double time, const Control& control) = 0;
  /// Records runs that have come to the plan's `until`, or to their end. They can't go on.
  virtual void finish(Tally& tally, Outcomes& outcomes, const Control& control) = 0;

  virtual const Census& census() const = 0;

  /// Takes the state of runs of the same engine, whose plan differs at most in its numbers. Both
  /// must have been started.
  virtual void copy(const Runs& other) = 0;
  /// Draws afresh whatever is pending and has no memory: by the plan's numbers, and from new
  /// streams if there is a seed.
  virtual void redraw(std::optional<std::uint64_t> seed, const Control& control) = 0;
  /// Both of those, for a copy that is to have a future of its own.
  virtual void branch_from(const Runs& other, std::uint64_t seed, const Control& control) {
    copy(other);
    redraw(seed, control);
  }
  /// Gives each lane the past of its ancestor, but not its records. An ancestor must be its own.
  virtual void permute(std::span<const std::uint32_t> /*ancestors*/, const Control& /*control*/) {}

  // For a plan that is steered. Flags and masks have a row for each of these runs.
  virtual void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const = 0;
  virtual void apply(const Action& action, const NodeMask& mask, const Control& control) = 0;

 protected:
  Runs(const Plan& plan, std::uint32_t width)
      : width_(width), until_(plan.until.value_or(HUGE_VAL)) {}

 private:
  std::uint32_t width_;
  double until_;
};

/// What a few trial runs took, in counts that don't depend on the machine.
struct TrialEffort {
  double work_per_run = 0;  // roughly nanoseconds
  double most_steps = 0;
};

/// A plan, prepared for one way of running it, and shared by all threads. It holds nothing that
/// depends on the initial conditions.
class Engine {
 public:
  virtual ~Engine() = default;
  /// Batches start at multiples of this.
  virtual std::uint32_t batch_size() const = 0;
  virtual std::unique_ptr<Runs> runs() const = 0;
  /// For runs that nobody pauses, which may have a quicker way.
  virtual std::unique_ptr<Runner> runner() const { return runs(); }
  /// Takes up the plan's new values, if that is quicker than making a new engine. The network and
  /// the groups are the same.
  virtual bool rebind(const Control& /*control*/) { return false; }
  /// For the choice of engine: makes runs with a seed of their own, until they have used the
  /// budget.
  virtual TrialEffort try_out(double /*work_budget*/) const { return {}; }
};

/// For engines that do a run at a time: enough batches to share out evenly, and no more.
inline std::uint32_t even_batch_size(const Plan& plan) {
  return std::clamp(plan.runs / 128, 1U, 256U);
}

/// Discrete engines call this before each step.
inline void check_step(std::uint32_t step, const Control& control) {
  control.check();
  if (step >= max_steps)
    refuse("a run has not ended after {} steps; set --until", readable(max_steps));
}

}  // namespace netspread
