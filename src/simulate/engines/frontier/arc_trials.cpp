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
  std::vector<double> bounds(all_alike_ ? 1 : out_.node_count());
  if (all_alike_) bounds[0] = transition.along(0, 0, 0);
  if (!transition.network->weights.empty()) chances_.resize(out_.arc_count());
  for (NodeId source = 0; !all_alike_ && source < out_.node_count(); ++source) {
    for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
      const double arc_chance = transition.along(source, out_.ends[arc], arc);
      bounds[source] = std::max(bounds[source], arc_chance);
      if (!chances_.empty()) chances_[arc] = arc_chance;
    }
  }
  bounds_ = NodeValues(bounds);
  for (double& bound : bounds) bound = step_hazard(std::min(bound, worth_skipping));
  hazards_ = NodeValues(std::move(bounds));
}

}  // namespace netspread
