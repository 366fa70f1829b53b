#include "simulate/engines/lanes/countdown.hpp"
#include <bit>

namespace netspread::lanes {

void Countdown::set(NodeId node, const Word& lanes, std::uint32_t steps) {
  for (std::uint32_t digits = steps - 1; digits != 0; digits &= digits - 1) {
    const auto k = static_cast<std::size_t>(std::countr_zero(digits));
    while (planes_.size() <= k) planes_.emplace_back(node_count_);
    planes_[k][node] = planes_[k][node] | lanes;
  }
}

void Countdown::wind(NodeId node, const Word& lanes, Random& random) {
  for (std::vector<Word>& plane : planes_) plane[node] = plane[node].without(lanes);
  if (sojourn_.period.kind() == Distribution::Kind::fixed) {
    return set(node, lanes, sojourn_.period.sample_steps(random));
  }
  lanes.for_each_lane([&](std::uint32_t lane) {
    Word single{};
    single.set(lane);
    set(node, single, sojourn_.period.sample_steps(random));
  });
}

void Countdown::tick(const Pass& pass, Moves& moves) {
  for (const NodeId node : pass.nodes) {
    Word borrow = pass.from[node];
    pass.generator.possible = pass.generator.possible | borrow;
    for (std::vector<Word>& plane : planes_) {
      plane[node] = plane[node] ^ borrow;
      borrow = borrow & plane[node];
    }
    pass.from[node] = pass.from[node] ^ borrow;  // A borrow that is left found the count at 0.
    moves.add(node, borrow);
  }
}

}  // namespace netspread::lanes
