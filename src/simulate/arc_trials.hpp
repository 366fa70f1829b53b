// Finds which arcs out of a set of sources transmit in one step, without visiting the others.
//
// Each arc out of a source gets the hazard -log(1 - bound), where the bound is the source's highest
// chance. One exponential then gives the gap to the next arc that passes the bound, across sources,
// and that arc is kept with chance (its own chance / bound). Cost: sources + passes.
#pragma once

#include <vector>

#include "base/random.hpp"
#include "model/process.hpp"

namespace netspread {

/// That any of `tries` succeeds, each with this chance.
inline double chance_of_any(double chance, double tries) {
  if (tries == 0 || tries == 1) return tries * chance;
  return -std::expm1(tries * std::log1p(-std::min(chance, 1.0)));
}

class ArcTrials {
 public:
  ArcTrials(const Process& process, const Contact& contact);

  const Contact& contact() const { return contact_; }

  double chance(NodeId source, NodeId target, ArcId arc) const {
    return chances_.empty() ? contact_.strength(source, target, arc) : chances_[arc];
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
        if (open(target) && (all_alike_ || random.chance(chance(source, target, arc) / bound))) {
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

  /// Whether some arc out of the source has a chance above 0 and an open target.
  template <typename Open>
  bool possible(NodeId source, Open open) const {
    for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
      if (open(out_.ends[arc]) && chance(source, out_.ends[arc], arc) > 0) return true;
    }
    return false;
  }

 private:
  static constexpr double worth_skipping = 0.3;

  /// The draw comes first, as it mostly fails, and so is the easier branch to predict.
  template <typename Open, typename Succeed>
  void try_each_arc(NodeId source, Random& random, Open open, Succeed succeed) const {
    const NodeId* ends = out_.ends.data();
    const ArcId end = out_.offsets[source + 1];
    const double* of_targets = by_target_ ? contact_.susceptibility.data() : nullptr;
    const double of_source = contact_.beta * contact_.infectivity[source];
    Random draws = random;  // a copy can stay in registers
    for (ArcId arc = out_.offsets[source]; arc < end; ++arc) {
      const NodeId target = ends[arc];
      const double each = of_targets ? of_source * of_targets[target] : chance(source, target, arc);
      if (!draws.chance(each) || !open(target)) continue;
      random = draws;
      succeed(source, target, arc);
      draws = random;
    }
    random = draws;
  }

  const Adjacency& out_;
  const Contact& contact_;
  bool all_alike_;
  bool by_target_;               // a source's arcs differ, by their targets alone
  std::vector<double> chances_;  // only with weights, whose formula is slow
  NodeValues bounds_;
  NodeValues hazards_;
};

}  // namespace netspread
