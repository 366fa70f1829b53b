#include "simulate/engines/events/arc_rates.hpp"

#include <cfloat>

namespace netspread::events {

ArcRates::ArcRates(const InducedTransition& transition, const Control& control)
    : out_(transition.network->out) {
  if (transition.is_by_source_only()) {
    std::vector<double> gaps(transition.infectivity.uniform() ? 1 : out_.node_count());
    for (NodeId source = 0; source < gaps.size(); ++source) {
      gaps[source] = 1 / std::abs(transition.strength(source, 0, 0));
    }
    mean_gaps_ = NodeValues(std::move(gaps));
    return;
  }
  rates_.reserve(out_.arc_count());
  targets_.reserve(out_.arc_count());
  std::vector<std::pair<double, NodeId>> arcs;
  for (NodeId source = 0; source < out_.node_count(); ++source) {
    control.check();
    arcs.clear();
    for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
      const double rate = transition.along(source, out_.ends[arc], arc);
      arcs.emplace_back(rate > 0 ? std::min(rate, DBL_MAX) : 0, out_.ends[arc]);
    }
    std::ranges::sort(arcs, std::greater());
    for (const auto& [rate, target] : arcs) {
      rates_.push_back(rate);
      targets_.push_back(target);
    }
  }
}

}  // namespace netspread::events
