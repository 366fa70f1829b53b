#pragma once

#include <vector>

#include "model/process.hpp"
#include "simulate/engines/lanes/kernels.hpp"

namespace netspread::lanes {

/// The steps that are left of a sojourn, for each node and lane, as binary digits in planes of
/// words. Planes are added as longer sojourns are drawn, so no distribution is cut short.
class Countdown {
 public:
  Countdown(const Sojourn& sojourn, NodeId node_count)
      : sojourn_(sojourn), node_count_(node_count) {}

  const Sojourn& sojourn() const { return sojourn_; }

  /// Draws a sojourn for each of these lanes.
  void wind(NodeId node, const Word& lanes, Random& random);
  /// Counts a step off, and moves the lanes whose sojourn is over.
  void tick(const Pass& pass, Moves& moves);

 private:
  void set(NodeId node, const Word& lanes, std::uint32_t steps);

  const Sojourn& sojourn_;
  NodeId node_count_;
  std::vector<std::vector<Word>> planes_;
};

}  // namespace netspread::lanes
