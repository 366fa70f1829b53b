// Geometric skipping [Batagelj2005] with thinning: finds which arcs transmit in one step, without
// visiting the others.
//
// Each arc out of a source gets the hazard -log(1 - bound), where the bound is the source's highest
// chance. One exponential then gives the gap to the next arc that passes the bound, across sources,
// and that arc is kept with chance (its own chance / bound). Cost: sources + passes.
#pragma once

#include <vector>

#include <algorithm>
#include "base/random.hpp"
#include "model/process.hpp"

namespace netspread {

class ArcTrials {
 public:
  explicit ArcTrials(const InducedTransition& transition);

  const InducedTransition& transition() const { return transition_; }

  double chance(NodeId source, NodeId target, ArcId arc) const {
    return chances_.empty() ? transition_.strength(source, target, arc) : chances_[arc];
  }

  /// Calls succeed(source, target, arc) for each arc that transmits to a target for which
  /// open(target) holds. Returns how many arcs it looked at.
  template <typename Open, typename Succeed>
  std::size_t run(const std::vector<NodeId>& sources, Random& random, Open open,
                  Succeed succeed) const {
    std::size_t looked_at = 0;
    double gap = random.exponential();
    for (const NodeId source : sources) {
      const double bound = bounds_[source];
      const double hazard = hazards_[source];
      const ArcId end = out_.offsets[source + 1];
      ArcId arc = out_.offsets[source];
      if (bound > worth_skipping) {
        looked_at += end - arc;
        try_each_arc(source, random, open, succeed);
        continue;
      }
      while (gap < hazard * (end - arc)) {
        arc += std::min(static_cast<ArcId>(gap / hazard), end - arc - 1);
        const NodeId target = out_.ends[arc];
        if (open(target) && (all_alike_ || random.bernoulli(chance(source, target, arc) / bound))) {
          succeed(source, target, arc);
        }
        ++arc;
        ++looked_at;
        gap = random.exponential();
      }
      gap -= hazard * (end - arc);
    }
    return looked_at;
  }

 private:
  static constexpr double worth_skipping = 0.3;

  /// The draw comes first, as it mostly fails, and so is the easier branch to predict.
  template <typename Open, typename Succeed>
  void try_each_arc(NodeId source, Random& random, Open open, Succeed succeed) const {
    const NodeId* ends = out_.ends.data();
    const ArcId end = out_.offsets[source + 1];
    const double* of_targets = by_target_ ? transition_.susceptibility.data() : nullptr;
    const double of_source = transition_.beta * transition_.infectivity[source];
    Random draws = random;  // a copy can stay in registers
    for (ArcId arc = out_.offsets[source]; arc < end; ++arc) {
      const NodeId target = ends[arc];
      const double each = of_targets ? of_source * of_targets[target] : chance(source, target, arc);
      if (!draws.bernoulli(each) || !open(target)) continue;
      random = draws;
      succeed(source, target, arc);
      draws = random;
    }
    random = draws;
  }

  const Adjacency& out_;
  const InducedTransition& transition_;
  bool all_alike_;
  bool by_target_;               // a source's arcs differ, by their targets alone
  std::vector<double> chances_;  // only with weights, whose formula is slow
  NodeValues bounds_;
  NodeValues hazards_;
};

}  // namespace netspread
