#include "theory/threshold/immune_sets.hpp"

#include <algorithm>

namespace netspread {

ImmuneSets::ImmuneSets(const Process& process, const InitialConditions& starts, std::uint64_t seed)
    : immune_(process.model.immune.value_or(0)), seed_(seed) {
  if (!process.model.immune) return;
  starts_ = starts;
  std::erase_if(starts_.draws,
                [&](const InitialConditions::Draw& draw) { return draw.state != immune_; });
  if (!are_random(process, starts)) return;
  const std::size_t size = starts.fixed.size() + process.network->out.arc_count();
  count_ = std::clamp<std::size_t>(4'000'000 / size, 5, 32);
}

bool ImmuneSets::are_random(const Process& process, const InitialConditions& starts) {
  return std::ranges::any_of(starts.draws, [&](const InitialConditions::Draw& draw) {
    const NodeSelector& selector = draw.selector;
    if (draw.state != process.model.immune) return false;
    if (!selector.chances) return selector.count < selector.candidates.size();
    return std::ranges::any_of(selector.candidates, [&](NodeId node) {
      return (*selector.chances)[node] > 0 && (*selector.chances)[node] < 1;
    });
  });
}

std::vector<double> ImmuneSets::set(std::size_t index, std::span<const NodeId> also) const {
  std::vector<double> immune;
  immune.reserve(starts_.fixed.size());
  for (const State state : starts_.fixed) immune.push_back(state == immune_ ? 1 : 0);
  for (const NodeId node : also) immune[node] = 1;
  Random random(seed_, "immune sets", index);
  for (const InitialConditions::Draw& draw : starts_.draws) {
    if (draw.selector.chances) {
      draw.selector.draw_independently(random, [&](NodeId node) { immune[node] = 1; });
      continue;
    }
    // Taking them from a shuffled list keeps the set alike from one `also` to the next.
    std::vector<NodeId> order = draw.selector.candidates;
    random.shuffle(order);
    NodeId missing = draw.selector.count;
    for (std::size_t i = 0; i < order.size() && missing > 0; ++i) {
      if (std::exchange(immune[order[i]], 1) == 0) --missing;
    }
  }
  return immune;
}

}  // namespace netspread
