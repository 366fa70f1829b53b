// Counts on the condensation, whose nodes are the strong components. What the largest of them
// reaches is searched once, and not by all that lead to it [Ohsaka2014].
#include "numerics/reach_counts.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

#include "numerics/sparse_matrix.hpp"

namespace netspread {
namespace {

Adjacency condensation(const Adjacency& arcs, const StrongBlocks& blocks) {
  Adjacency successors;
  std::vector<NodeId> listed_by(blocks.members.node_count(), UINT32_MAX);
  for (NodeId block = 0; block < listed_by.size(); ++block) {
    listed_by[block] = block;
    for (const NodeId member : blocks.members[block]) {
      for (const NodeId end : arcs[member]) {
        const NodeId other = blocks.of_row[end];
        if (std::exchange(listed_by[other], block) != block) successors.ends.push_back(other);
      }
    }
    successors.offsets.push_back(static_cast<ArcId>(successors.ends.size()));
  }
  return successors;
}

class ReachSearch {
 public:
  ReachSearch(const Adjacency& successors, const Adjacency& members)
      : successors_(successors), members_(members), seen_by_(members.node_count(), UINT32_MAX) {}

  /// The nodes in the blocks that `start` reaches without entering one that is `barred`.
  template <typename Barred>
  NodeId count_from(NodeId start, Barred barred) {
    NodeId count = 0;
    found_.assign(1, start);
    for (std::size_t next = 0; next < found_.size(); ++next) {
      count += members_.degree(found_[next]);
      for (const NodeId block : successors_[found_[next]]) {
        if (std::exchange(seen_by_[block], start) != start && !barred(block))
          found_.push_back(block);
      }
    }
    return count;
  }
  const std::vector<NodeId>& found() const { return found_; }

 private:
  const Adjacency& successors_;
  const Adjacency& members_;
  std::vector<NodeId> seen_by_, found_;
};

/// Successors come before their block.
std::vector<NodeId> reach_of_blocks(const Adjacency& successors, const Adjacency& members,
                                    const Control& control) {
  std::vector<NodeId> reach(members.node_count());
  NodeId hub = 0;
  for (NodeId block = 0; block < reach.size(); ++block)
    hub = members.degree(block) > members.degree(hub) ? block : hub;
  ReachSearch search(successors, members);
  reach[hub] = search.count_from(hub, [](NodeId) { return false; });
  std::vector<std::uint8_t> below_hub(reach.size()), above_hub(reach.size());
  for (const NodeId block : search.found()) below_hub[block] = 1;
  above_hub[hub] = 1;
  for (NodeId block = 0; block < reach.size(); ++block) {
    if (block == hub) continue;
    const std::span<const NodeId> next = successors[block];
    for (const NodeId other : next) above_hub[block] |= above_hub[other];
    if (next.size() <= 1) {
      reach[block] = members.degree(block) + (next.empty() ? 0 : reach[next[0]]);
      continue;
    }
    control.check();
    const bool above = above_hub[block] != 0;
    const auto is_counted = [&](NodeId other) { return above && below_hub[other] != 0; };
    reach[block] = search.count_from(block, is_counted) + (above ? reach[hub] : 0);
  }
  return reach;
}

}  // namespace

std::vector<NodeId> reach_counts(const Adjacency& arcs, const Control& control) {
  if (arcs.node_count() == 0) return {};
  StrongBlocks blocks = strong_blocks({.rows = &arcs}, control);
  const std::vector<NodeId> reach =
      reach_of_blocks(condensation(arcs, blocks), blocks.members, control);
  for (NodeId& entry : blocks.of_row) entry = reach[entry];
  return std::move(blocks.of_row);
}

TimedArcs TimedArcs::reversed() const {
  TimedArcs turned = *this;
  std::vector<ArcId>& offsets = turned.arcs.offsets;
  std::ranges::fill(offsets, 0);
  for (const NodeId end : arcs.ends) ++offsets[end];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  arcs.for_each_arc([&](NodeId node, NodeId end, ArcId arc) {
    const ArcId place = --offsets[end];
    turned.arcs.ends[place] = node;
    turned.lengths[place] = lengths[arc];
  });
  return turned;
}

const std::vector<NodeId>& TimedSearch::run(const TimedArcs& graph, NodeId start, double limit,
                                            std::span<const NodeId> parts) {
  for (const NodeId node : found_) times_[node] = HUGE_VAL;
  found_.assign(1, start);
  queue_.assign(1, {times_[start] = 0, start});
  const auto is_later = [](const auto& one, const auto& other) { return one.first > other.first; };
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, is_later);
    const auto [time, node] = queue_.back();
    queue_.pop_back();
    if (time > times_[node]) continue;
    for (ArcId arc = graph.arcs.offsets[node]; arc < graph.arcs.offsets[node + 1]; ++arc) {
      const NodeId end = graph.arcs.ends[arc];
      const double later = time + graph.lengths[arc];
      if (later > limit || later >= times_[end] || (!parts.empty() && parts[end] != parts[start]))
        continue;
      if (std::isinf(std::exchange(times_[end], later))) found_.push_back(end);
      queue_.emplace_back(later, end);
      std::ranges::push_heap(queue_, is_later);
    }
  }
  return found_;
}

// Within a strong component, it takes the paths that go through the best-connected member.
std::vector<double> times_to_reach_all(const TimedArcs& out, const TimedArcs& in,
                                       const Control& control) {
  const StrongBlocks blocks = strong_blocks({.rows = &out.arcs}, control);
  std::vector<double> times(out.arcs.node_count());
  TimedSearch search(out.arcs.node_count());
  for (NodeId block = 0; block < blocks.members.node_count(); ++block) {
    const NodeId hub = std::ranges::max(blocks.members[block], {}, [&](NodeId node) {
      return std::min(out.arcs.degree(node), in.arcs.degree(node));
    });
    double from_hub = 0;
    for (const NodeId node : search.run(out, hub, HUGE_VAL, blocks.of_row)) {
      double beyond = 0;  // Successors come before their block.
      for (ArcId arc = out.arcs.offsets[node]; arc < out.arcs.offsets[node + 1]; ++arc) {
        const NodeId end = out.arcs.ends[arc];
        if (blocks.of_row[end] != block) beyond = std::max(beyond, out.lengths[arc] + times[end]);
      }
      from_hub = std::max(from_hub, search.time_of(node) + beyond);
    }
    for (const NodeId node : search.run(in, hub, HUGE_VAL, blocks.of_row))
      times[node] = search.time_of(node) + from_hub;
  }
  return times;
}

}  // namespace netspread
