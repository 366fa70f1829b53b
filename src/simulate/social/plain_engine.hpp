#pragma once

#include <algorithm>
#include <span>

#include "simulate/engine.hpp"

namespace netspread {

/// An engine whose runners do a run at a time, and share nothing but the plan.
template <typename OwnRunner>
class PlainEngine : public Engine {
 public:
  explicit PlainEngine(const Plan& plan) : plan_(plan) {}

  std::uint32_t batch_size() const override { return std::clamp(plan_.runs / 128, 1U, 256U); }
  std::unique_ptr<Runner> runner() const override { return std::make_unique<OwnRunner>(plan_); }

 private:
  const Plan& plan_;
};

/// Call it with the counts at the start of each step that a run goes on to take.
inline void record_step(std::uint32_t step, const Plan& plan, std::span<const std::uint32_t> counts,
                        Tally& tally, const Control& control) {
  check_step(step, control);
  const auto every = static_cast<std::uint32_t>(plan.every);
  if (step % every == 0) tally.series.add(step / every, counts);
}

}  // namespace netspread
