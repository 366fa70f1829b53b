#include "simulate/arc_trials.hpp"

#include <algorithm>

namespace netspread {

ArcTrials::ArcTrials(const Process& process, const Contact& contact)
    : out_(process.network->out),
      contact_(contact),
      all_alike_(process.depends_on_target_only(contact) && contact.susceptibility.uniform()),
      by_target_(!contact.susceptibility.uniform() && contact.arc_betas.empty() &&
                 process.network->weights.empty()) {
  std::vector<double> bounds(all_alike_ ? 1 : out_.node_count());
  if (all_alike_) bounds[0] = process.along(contact, 0, 0, 0);
  if (!process.network->weights.empty()) chances_.resize(out_.arc_count());
  for (NodeId source = 0; !all_alike_ && source < out_.node_count(); ++source) {
    for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
      const double arc_chance = process.along(contact, source, out_.ends[arc], arc);
      bounds[source] = std::max(bounds[source], arc_chance);
      if (!chances_.empty()) chances_[arc] = arc_chance;
    }
  }
  bounds_ = NodeValues(bounds);
  for (double& bound : bounds) bound = -std::log1p(-std::min(bound, worth_skipping));
  hazards_ = NodeValues(std::move(bounds));
}

}  // namespace netspread
