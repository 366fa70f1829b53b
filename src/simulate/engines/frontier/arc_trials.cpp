#include "simulate/engines/frontier/arc_trials.hpp"

#include <algorithm>
#include <cmath>

namespace netspread {

ArcTrials::ArcTrials(const InducedTransition& transition)
    : out_(transition.network->out),
      transition_(transition),
      all_alike_(transition.is_uniform()),
      by_target_(!transition.is_by_source_only() &&
                 transition.shape() != Transmission::Shape::by_arc) {
  const std::size_t sources = all_alike_ ? 1 : out_.node_count();
  is_found_ = std::vector<std::atomic<bool>>(sources);
  bounds_ = std::make_unique_for_overwrite<Bound[]>(sources);
  if (all_alike_) find_bound(0);
  if (!transition.network->weights.empty())
    chances_ = std::make_unique_for_overwrite<double[]>(out_.arc_count());
}

void ArcTrials::find_bounds_for(NodeId source) const {
  const std::lock_guard lock(finding_->mutex);
  find_bound(source);
  // Once an outbreak is large, it is quicker to go through memory in order.
  if (++finding_->calls != is_found_.size() / 32) return;
  for (NodeId other = 0; other < is_found_.size(); ++other) find_bound(other);
}

void ArcTrials::find_bound(NodeId source) const {
  if (is_found_[source].load(std::memory_order_relaxed)) return;
  double highest = all_alike_ ? transition_.along(0, 0, 0) : 0;
  if (by_target_) {
    double susceptibility = 0;
    for (const NodeId target : out_[source])
      susceptibility = std::max(susceptibility, transition_.susceptibility[target]);
    highest = std::min(transition_.beta * transition_.infectivity[source] * susceptibility, 1.0);
  } else if (!all_alike_) {
    for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
      const double arc_chance = transition_.along(source, out_.ends[arc], arc);
      highest = std::max(highest, arc_chance);
      if (chances_) chances_[arc] = arc_chance;
    }
  }
  bounds_[source] = {highest, step_hazard(std::min(highest, worth_skipping))};
  is_found_[source].store(true, std::memory_order_release);
}

}  // namespace netspread
