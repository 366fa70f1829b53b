// Greedy maximum coverage, in time linear in the sets' total size. Since gains only fall, the best
// possible cover is at most any partial one plus its `budget` largest gains (Leskovec and others),
// which is usually far tighter than the worst case of Nemhauser, Wolsey and Fisher.
#include "decide/coverage.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

namespace netspread {
namespace {

/// For each node, the sets that hold it.
Adjacency sets_by_node(const Adjacency& sets, std::size_t nodes, const Control& control) {
  Adjacency holders{std::vector<ArcId>(nodes + 1), std::vector<NodeId>(sets.ends.size())};
  for (const NodeId node : sets.ends) ++holders.offsets[node];
  std::partial_sum(holders.offsets.begin(), holders.offsets.end(), holders.offsets.begin());
  for (NodeId set = sets.node_count(); set-- > 0;) {
    control.check();
    for (const NodeId node : sets[set]) holders.ends[--holders.offsets[node]] = set;
  }
  return holders;
}

std::uint64_t sum_of_largest(std::vector<std::uint32_t> gains, NodeId count) {
  std::erase(gains, 0);
  if (gains.size() > count) {
    std::ranges::nth_element(gains, gains.begin() + count, std::greater());
    gains.resize(count);
  }
  return std::accumulate(gains.begin(), gains.end(), std::uint64_t{0});
}

/// Candidates by their gain when it was last looked at, which can only have fallen since.
class LazyQueue {
 public:
  LazyQueue(std::span<const NodeId> candidates, std::span<const NodeId> taken,
            const std::vector<std::uint32_t>& gains, const Network& network)
      : gains_(gains) {
    heap_.reserve(candidates.size());
    for (const NodeId node : candidates) {
      if (gains[node] == 0 && std::ranges::count(taken, node) > 0) continue;
      heap_.emplace_back(gains[node], network.out.degree(node), ~node);
    }
    std::ranges::make_heap(heap_);
  }

  NodeId pop_best() {
    while (true) {
      std::ranges::pop_heap(heap_);
      auto& [gain, degree, flipped] = heap_.back();
      const NodeId node = ~flipped;
      if (gain == gains_[node]) {
        heap_.pop_back();
        return node;
      }
      gain = gains_[node];
      std::ranges::push_heap(heap_);
    }
  }

 private:
  const std::vector<std::uint32_t>& gains_;
  std::vector<std::tuple<std::uint32_t, ArcId, NodeId>>
      heap_;  // flipped, so that low nodes win ties
};

}  // namespace

void SampleSets::settle(NodeId node) {
  settled.push_back(node);
  met_by_settled += std::exchange(alone[node], 0);
  Adjacency kept;
  for (NodeId set = 0; set < sets.node_count(); ++set) {
    const auto members = sets[set];
    if (std::ranges::find(members, node) != members.end()) {
      ++met_by_settled;
      continue;
    }
    kept.ends.insert(kept.ends.end(), members.begin(), members.end());
    kept.offsets.push_back(static_cast<ArcId>(kept.ends.size()));
  }
  sets = std::move(kept);
}

Cover cover_greedily(const SampleSets& samples, std::span<const NodeId> candidates, NodeId budget,
                     const Network& network, const Control& control) {
  const Adjacency holders = sets_by_node(samples.sets, samples.alone.size(), control);
  std::vector<std::uint32_t> gains = samples.alone;
  for (NodeId node = 0; node < gains.size(); ++node) gains[node] += holders.degree(node);
  LazyQueue queue(candidates, samples.settled, gains, network);
  std::vector<bool> is_met(samples.sets.node_count());
  Cover cover{.nodes = samples.settled, .met = samples.met_by_settled, .most = HUGE_VAL};
  const auto tighten = [&] {
    cover.most =
        std::min(cover.most, static_cast<double>(cover.met + sum_of_largest(gains, budget)));
  };
  while (cover.nodes.size() < budget) {
    control.check();
    if (std::popcount(cover.gains.size()) <= 1) tighten();  // A pass over all nodes, so seldom.
    const NodeId node = queue.pop_best();
    cover.nodes.push_back(node);
    cover.gains.push_back(gains[node]);
    cover.met += gains[node];
    for (const NodeId set : holders[node]) {
      if (is_met[set]) continue;
      is_met[set] = true;
      for (const NodeId member : samples.sets[set]) --gains[member];
      if (cover.gains.size() == 1) cover.first_bulk += samples.sets.degree(set);
    }
    gains[node] = 0;
  }
  tighten();
  // Each pick closes at least 1 / budget of the gap to the best.
  const double closed = 1 - std::pow(1 - 1.0 / budget, static_cast<double>(cover.gains.size()));
  const auto start = static_cast<double>(samples.met_by_settled);
  cover.most = std::min(cover.most, start + (static_cast<double>(cover.met) - start) / closed);
  return cover;
}

}  // namespace netspread
