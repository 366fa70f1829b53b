// Picks nodes by name, by rank or at random.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <cmath>
#include "base/random.hpp"
#include "model/node_values.hpp"
#include "network/network.hpp"

namespace netspread {

struct NodeSelector {
  enum class Kind { named, ranked, random };  // in the order in which they get their pick

  Kind kind = Kind::named;
  std::string where;               // the option and its text, for messages
  std::vector<NodeId> candidates;  // if named, all are chosen, in the order given
  NodeId count = 0;
  std::vector<double> scores;  // ranked: for each node of the network, the higher the better
  bool with_ties = false;
  /// Random: if there are these, each candidate is taken independently, and `count` is the mean.
  std::optional<NodeValues> chances;
  bool in_turn = false;  // a random choice of one, whose every candidate is also tried by itself

  /// Ranked: the best `count` free candidates. Ties go by node order.
  std::vector<NodeId> best(const std::function<bool(NodeId)>& is_free) const;

  /// Ranked: whether a node reaches this score, but for rounding.
  bool ties_with(NodeId node, double score) const {
    return scores[node] >= score - 1e-12 * std::abs(score);
  }

  /// Random: offers candidates to `take`, which returns false for one that is not free, until
  /// `count` are taken. The cost follows `count` while most candidates are free.
  template <typename Take>
  void draw(Random& random, Take take) const {
    if (chances) return draw_independently(random, take);
    const auto size = static_cast<std::uint32_t>(candidates.size());
    NodeId missing = count;
    for (int misses = 0; missing > 0 && misses < 64;) {
      const bool taken = take(candidate(random.below(size)));
      misses = taken ? 0 : misses + 1;
      missing -= taken ? 1 : 0;
    }
    if (missing == 0) return;
    std::vector<NodeId> order = candidates;
    random.shuffle(order);
    for (std::size_t i = 0; i < size && missing > 0; ++i) missing -= take(order[i]) ? 1 : 0;
    if (missing > 0) refuse_shortage(count - missing);
  }

  /// By geometric skipping with thinning.
  template <typename Take>
  void draw_independently(Random& random, Take take) const {
    const double bound = chances->max(), hazard = -std::log1p(-bound);
    if (bound == 0) return;
    for (std::size_t place = 0;; ++place) {
      const double skipped = random.exponential() / hazard;
      if (!(skipped < static_cast<double>(candidates.size() - place))) return;
      place += static_cast<std::size_t>(skipped);
      const NodeId node = candidates[place];
      if (chances->uniform() || random.bernoulli((*chances)[node] / bound)) take(node);
    }
  }

  /// Those of a random choice are sorted. Most often they are everyone, which saves a cache miss.
  NodeId candidate(std::uint32_t place) const {
    return candidates.back() + 1 == candidates.size() ? place : candidates[place];
  }

  [[noreturn]] void refuse_shortage(std::size_t free_count) const;
};

}  // namespace netspread
