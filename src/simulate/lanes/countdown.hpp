#pragma once

#include <vector>

#include "model/process.hpp"
#include "simulate/lanes/kernels.hpp"

namespace netspread::lanes {

/// The steps that are left of a stay, for each node and lane, as binary digits in planes of words.
/// Planes are added as longer stays are drawn, so no distribution is cut short.
class Countdown {
 public:
  Countdown(const Stay& stay, NodeId node_count) : stay_(stay), node_count_(node_count) {}

  const Stay& stay() const { return stay_; }

  /// Draws a stay for each of these lanes.
  void wind(NodeId node, const Word& lanes, Random& random);
  /// Counts a step off, and moves the lanes whose stay is over.
  void tick(const Pass& pass, Moves& moves);

 private:
  void set(NodeId node, const Word& lanes, std::uint32_t steps);

  const Stay& stay_;
  NodeId node_count_;
  std::vector<std::vector<Word>> planes_;
};

}  // namespace netspread::lanes
