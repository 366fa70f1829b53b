// Geometric skipping [Batagelj2005] with thinning: finds which arcs transmit in one step, without
// visiting the others.
//
// Each arc out of a source gets the hazard -log(1 - bound), where the bound is the source's highest
// chance. One exponential then gives the gap to the next arc that passes the bound, across sources,
// and that arc is kept with chance (its own chance / bound). Cost: sources + passes.
// A bound is found when it is first needed, so that new numbers cost a small outbreak little.
#pragma once

#include <vector>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <memory>
#include <mutex>
#include <utility>
#include "base/random.hpp"
#include "model/process.hpp"

namespace netspread {

class ArcTrials {
 public:
  explicit ArcTrials(const InducedTransition& transition);

  const InducedTransition& transition() const { return transition_; }

  double chance(NodeId source, NodeId target, ArcId arc) const {
    if (!chances_) return transition_.strength(source, target, arc);
    bound_of(source);  // which fills in its chances
    return chances_[arc];
  }

  /// Calls succeed(source, target, arc) for each arc that transmits to a target for which
  /// open(target) holds. Returns how many arcs it looked at.
  template <typename Open, typename Succeed>
  std::size_t run(const std::vector<NodeId>& sources, Random& random, Open open,
                  Succeed succeed) const {
    std::size_t looked_at = 0;
    Passes passes;
    double gap = random.exponential();
    for (const NodeId source : sources) {
      const auto [highest, hazard] = bound_of(source);
      const ArcId end = out_.offsets[source + 1];
      ArcId arc = out_.offsets[source];
      if (highest > worth_skipping) {
        looked_at += end - arc;
        try_each_arc(source, random, open, succeed);
        continue;
      }
      while (gap < hazard * (end - arc)) {
        arc += std::min(static_cast<ArcId>(gap / hazard), end - arc - 1);
        passes.list[passes.count++] = {source, arc++};
        if (passes.count == passes.list.size())
          looked_at += try_passes(passes, random, open, succeed);
        gap = random.exponential();
      }
      gap -= hazard * (end - arc);
    }
    return looked_at + try_passes(passes, random, open, succeed);
  }

 private:
  static constexpr double worth_skipping = 0.3;

  struct Finding {
    std::mutex mutex;
    std::size_t calls = 0;
  };
  struct Bound {
    double chance, hazard;
  };

  Bound bound_of(NodeId source) const {
    if (all_alike_) return bounds_[0];
    if (!is_found_[source].load(std::memory_order_acquire)) find_bounds_for(source);
    return bounds_[source];
  }

  /// Any thread may call it.
  [[gnu::noinline]] void find_bounds_for(NodeId source) const;
  void find_bound(NodeId source) const;

  /// Arcs that have passed their bound. They wait to be tried together, so that the reads of their
  /// targets overlap, and need no branch.
  struct Passes {
    struct Pass {
      NodeId source;
      ArcId arc;
      NodeId target;
    };
    std::array<Pass, 128> list;
    std::size_t count = 0;
  };

  /// Empties the list, and returns how long it was.
  template <typename Open, typename Succeed>
  std::size_t try_passes(Passes& passes, Random& random, Open open, Succeed succeed) const {
    const auto list = std::span(passes.list).first(passes.count);
    for (Passes::Pass& pass : list) pass.target = out_.ends[pass.arc];
    for (std::size_t first = 0; first < list.size(); first += 64) {
      std::uint64_t opens = 0;
      for (std::size_t i = std::min(list.size(), first + 64); i-- > first;)
        opens = 2 * opens + (open(list[i].target) ? 1 : 0);
      for (; opens != 0; opens &= opens - 1) {
        const auto [source, arc, target] = list[first + std::countr_zero(opens)];
        if (all_alike_ || random.bernoulli(chance(source, target, arc) / bounds_[source].chance))
          succeed(source, target, arc);
      }
    }
    return std::exchange(passes.count, 0);
  }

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
  bool by_target_;                     // a source's arcs differ, by their targets alone
  std::unique_ptr<double[]> chances_;  // only with weights, whose formula is slow
  std::unique_ptr<Bound[]> bounds_;
  mutable std::vector<std::atomic<bool>> is_found_;  // of both, by source
  std::unique_ptr<Finding> finding_ = std::make_unique<Finding>();
};

}  // namespace netspread
