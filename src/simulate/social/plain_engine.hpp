#pragma once

#include "simulate/engine.hpp"

namespace netspread {

/// An engine whose runners do a run at a time, and share nothing but the plan.
template <typename OwnRunner>
class PlainEngine : public Engine {
 public:
  explicit PlainEngine(const Plan& plan) : plan_(plan) {}

  std::uint32_t batch_size() const override { return even_batch_size(plan_); }
  std::unique_ptr<Runner> runner() const override { return std::make_unique<OwnRunner>(plan_); }

 private:
  const Plan& plan_;
};

}  // namespace netspread
