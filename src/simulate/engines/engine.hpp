#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "base/control.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "simulate/engines/particles.hpp"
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
  virtual std::unique_ptr<Runner> runner() const = 0;
  /// Takes up the plan's new values, if that is quicker than making a new engine. The network and
  /// the groups are the same.
  virtual bool rebind(const Control& /*control*/) { return false; }
  /// For the choice of engine: makes runs with a seed of their own, until they have used the
  /// budget.
  virtual TrialEffort try_out(double /*work_budget*/) const { return {}; }

  /// The plan's runs, which on `lanes` must fit a block. Null if its runs can't be copied.
  virtual std::unique_ptr<Particles> particles() const { return nullptr; }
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
