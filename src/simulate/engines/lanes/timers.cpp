#include "simulate/engines/lanes/timers.hpp"
#include <cmath>

namespace netspread::lanes {

double Timers::leaving(NodeId place) const {
  double total = 0;
  for (const SpontaneousTransition* exit : exits_) total += exit->value[layout_.node_at[place]];
  return total;
}

void Timers::wind(NodeId place, const Word& lanes, std::uint32_t step, Random& random) {
  const double mean = -1 / std::log1p(-leaving(place));
  lanes.for_each_lane([&](std::uint32_t lane) {
    const double due = std::min<double>(step + mean * random.exponential(), UINT32_MAX);
    heap_.push_back({static_cast<std::uint32_t>(due), place, static_cast<std::uint8_t>(lane)});
    std::push_heap(heap_.begin(), heap_.end(), std::greater());
  });
}

void Timers::ring(std::uint32_t step, Word* from, Random& random) {
  while (next() <= step) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater());
    const auto place = static_cast<NodeId>(heap_.back().place);
    const std::uint32_t lane = heap_.back().lane;
    heap_.pop_back();
    if (!from[place].has(lane)) continue;  // Its run was stopped.
    from[place].flip(lane);
    std::size_t exit = 0;
    double draw = exits_.size() == 1 ? 0 : random.uniform() * leaving(place);
    while (exit + 1 < exits_.size() && (draw -= exits_[exit]->value[layout_.node_at[place]]) >= 0)
      ++exit;
    lists_[exit]->add_lane(place, lane);
  }
}

}  // namespace netspread::lanes
