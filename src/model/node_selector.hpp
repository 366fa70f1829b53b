// Picks nodes by name, by rank or at random.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/random.hpp"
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

  /// Ranked: the best `count` free candidates. Ties go by node order.
  std::vector<NodeId> best(const std::function<bool(NodeId)>& is_free) const;

  /// Random: offers candidates to `take`, which returns false for one that is not free, until
  /// `count` are taken. The cost follows `count` while most candidates are free.
  template <typename RecordedRun>
  void draw(Random& random, RecordedRun take) const {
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

  /// Those of a random choice are sorted. Most often they are everyone, which saves a cache miss.
  NodeId candidate(std::uint32_t place) const {
    return candidates.back() + 1 == candidates.size() ? place : candidates[place];
  }

  [[noreturn]] void refuse_shortage(std::size_t free_count) const;
};

}  // namespace netspread
