#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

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

/// One thread's scratch space, reused from batch to batch. Hot members are marked `flatten`, as the
/// compiler's own budget for inlining runs out in a unit as large as this folder.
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

/// For engines that do a run at a time: enough batches to share out evenly, and no more.
inline std::uint32_t even_batch_size(const Plan& plan) {
  return std::clamp(plan.runs / 128, 1U, 256U);
}

/// Discrete engines call this before each step. Returns the tick of the series that it is, if any.
inline std::optional<std::uint32_t> begin_step(std::uint32_t step, const Plan& plan,
                                               const Control& control) {
  control.check();
  if (step >= max_steps) {
    refuse("a run has not ended after {} steps; set --until", readable(max_steps));
  }
  const auto every = static_cast<std::uint32_t>(plan.every);
  return step % every == 0 ? std::optional(step / every) : std::nullopt;
}

/// Likewise for a single run, whose counts it adds to the series.
inline void record_step(std::uint32_t step, const Plan& plan, std::span<const std::uint32_t> counts,
                        Tally& tally, const Control& control) {
  if (const auto tick = begin_step(step, plan, control)) tally.series.add(*tick, counts);
}

}  // namespace netspread
