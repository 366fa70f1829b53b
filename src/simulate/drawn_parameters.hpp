// Ensembles whose runs differ in their parameters: see Plan::draws.
#pragma once

#include "simulate/engines/engines.hpp"

namespace netspread {

/// The rows go in a random order, each for so many runs that all are used before any is used again.
class DrawOrder {
 public:
  explicit DrawOrder(const Plan& plan);

  std::uint32_t block_size() const { return block_size_; }
  const std::vector<double>& of_run(std::uint32_t run) const {
    return draws_.rows[order_[run / block_size_ % order_.size()]];
  }

 private:
  const ParameterDraws& draws_;
  std::uint32_t block_size_;
  std::vector<std::uint32_t> order_;
};

/// That which suits one block.
const EngineInfo& choose_engine_for_draws(const Plan& plan, const Control& control);

/// Prepares the engine anew for each block.
std::unique_ptr<Engine> with_drawn_parameters(const Plan& plan, const EngineInfo& engine);

}  // namespace netspread
