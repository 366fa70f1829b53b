// Draws the attempts that a source makes along its arcs within a span of time.
//
// The arcs' spans are laid end to end, and one exponential leads from each attempt to the next, so
// the cost follows the attempts and not the degree. Where a source's arcs differ they are sorted by
// falling rate, and each bounds those after it (as in [Miller2011]), so that widely
// spread rates waste few draws.
#pragma once

#include <algorithm>
#include <vector>

#include "base/control.hpp"
#include "base/random.hpp"
#include "model/process.hpp"

namespace netspread::events {

/// A slot is an arc's place here: within its source's offsets, but perhaps in another order.
class ArcRates {
 public:
  ArcRates(const InducedTransition& transition, const Control& control);

  const NodeId* targets() const { return rates_.empty() ? out_.ends.data() : targets_.data(); }
  double rate(NodeId source, ArcId slot) const {
    return rates_.empty() ? 1 / mean_gaps_[source] : rates_[slot];
  }
  /// Of the source's fastest arc, which it must have.
  double highest_rate(NodeId source) const { return rate(source, out_.offsets[source]); }

  /// Calls attempt(slot, wait) for each attempt, or only for the first on each arc.
  template <bool FirstOnly, typename Attempt>
  void scatter(NodeId source, double span, Random& random, Attempt attempt) const {
    const ArcId end = out_.offsets[source + 1];
    const double per_span = 1 / span;
    const double mean_gap = mean_gaps_[source];
    const bool alike = rates_.empty();
    ArcId first = out_.offsets[source];
    double ahead = 0;  // from the start of the first arc's span
    while (first < end) {
      ahead += alike ? random.exponential() * mean_gap : random.exponential() / rates_[first];
      const double spans_ahead = ahead * per_span;
      if (!(spans_ahead < end - first)) return;
      const auto skipped = static_cast<ArcId>(spans_ahead);
      const ArcId slot = first + skipped;
      const double wait = std::min(std::abs(ahead - skipped * span), span);  // despite rounding
      bool kept = true;
      if (!alike) {
        kept = rates_[slot] == rates_[first] || random.bernoulli(rates_[slot] / rates_[first]);
        first = slot;
        ahead = wait;
      }
      if (!kept) continue;
      attempt(slot, wait);
      if constexpr (FirstOnly) {
        first = slot + 1;
        ahead = 0;
      }
    }
  }

 private:
  const Adjacency& out_;
  NodeValues mean_gaps_;  // 1 / rate, if all arcs of a source are alike; else these two:
  std::vector<double> rates_;
  std::vector<NodeId> targets_;
};

}  // namespace netspread::events
