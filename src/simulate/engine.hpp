#pragma once

#include <cstdint>
#include <memory>

#include "base/control.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "simulate/tally.hpp"

namespace netspread {

/// Consecutive runs. The randomness of a run depends on its number, never on who runs it.
struct Batch {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

/// One thread's scratch space, reused from batch to batch.
class Runner {
 public:
  virtual ~Runner() = default;
  virtual void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) = 0;
};

/// A plan, prepared for one way of running it. Read-only, and shared by all threads.
class Engine {
 public:
  virtual ~Engine() = default;
  /// Batches start at multiples of this.
  virtual std::uint32_t batch_size() const = 0;
  virtual std::unique_ptr<Runner> runner() const = 0;
};

/// Discrete engines call this before each step.
inline void check_step(std::uint32_t step, const Control& control) {
  control.check();
  if (step < max_steps) return;
  refuse("a run has not ended after {} steps; set --until", readable(max_steps));
}

}  // namespace netspread
