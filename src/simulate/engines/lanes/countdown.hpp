#pragma once
#include "simulate/engines/lanes/ancestry.hpp"
#include "simulate/engines/lanes/kernels.hpp"
#include "simulate/engines/lanes/layout.hpp"

namespace netspread::lanes {

/// The steps that are left of a sojourn, for each node and lane, as binary digits in planes of
/// words. Planes are added as longer sojourns are drawn, so no distribution is cut short.
///
/// A sojourn doesn't depend on when it starts. So a short one is drawn ahead for all of a node's
/// lanes at once, as a chance to end at each age.
class Countdown {
 public:
  Countdown(const Sojourn& sojourn, const Layout& layout, Moves& moves);

  const Sojourn& sojourn() const { return sojourn_; }
  /// Drops what was drawn ahead.
  void clear();
  /// Starts a sojourn in these lanes. `inside` has all that are in the state, with or without them.
  void wind(NodeId place, const Word& lanes, const Word& inside, VectorGenerator& generator);
  /// Counts a step off, and moves the lanes whose sojourn is over.
  void tick(const Pass& pass) { count_down(pass, digits_.data(), plane_count_, moves_); }

  auto state() { return members(shared(ready_), plane_count_, digits_); }

 private:
  void widen(std::size_t planes);
  void set(NodeId place, const Word& lanes, std::uint32_t steps);

  const Sojourn& sojourn_;
  const Layout& layout_;
  Moves& moves_;
  std::vector<FixedProbability> ending_;  // at each age; empty if sojourns are drawn one by one
  std::vector<Word> ready_;               // the lanes that have one drawn ahead
  std::size_t plane_count_ = 0;
  std::vector<Word> digits_;  // [place][plane]
};

}  // namespace netspread::lanes
