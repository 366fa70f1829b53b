// Brandes's algorithm [Brandes2001]: from each source, count shortest paths level by level, then
// pass each node's dependency back. O(nodes + arcs) a source, and that much memory a thread.
//
// Each step between two levels can be taken from either side, so it scans whichever has fewer arcs
// (as in Beamer's breadth-first search, 2012). No step asks how far a neighbour is: what lands on
// the wrong level falls where it has been read already. So the inner loops have no branches.
//
// That serves a sample, whose sources lie far apart. All sources go in batches: see path_batch.hpp.
//
// Dependencies are summed in fixed point, which makes the total independent of their order.
#include "network/measures/betweenness.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "network/measures/path_batch.hpp"

namespace netspread {
namespace {

/// The network renumbered by falling degree: hubs share cache lines, and loops over consecutive
/// nodes have the same length. Arcs are not sorted.
struct HubsFirst {
  explicit HubsFirst(const Network& network) : place(network.node_count()) {
    std::vector<NodeId> order(network.node_count());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(),
                      [&](NodeId v) { return std::pair(network.in().degree(v), ~v); });
    for (NodeId i = 0; i < order.size(); ++i) place[order[i]] = i;
    const auto renumber = [&](const Adjacency& from, Adjacency& to) {
      to.ends.reserve(from.ends.size());
      for (const NodeId node : order) {
        for (const NodeId end : from[node]) to.ends.push_back(place[end]);
        to.offsets.push_back(static_cast<ArcId>(to.ends.size()));
      }
    };
    renumber(network.out, out);
    if (network.directed) renumber(network.reversed, reversed);
  }

  const Adjacency& in() const { return reversed.node_count() > 0 ? reversed : out; }

  std::vector<NodeId> place;
  Adjacency out, reversed;
};

/// Exact sums of numbers up to `largest`, each cut to 62 bits.
class FixedPointSums {
 public:
  FixedPointSums(std::size_t count, std::uint64_t largest)
      : unit_(std::ldexp(1.0, 62 - static_cast<int>(std::bit_width(largest)))), sums_(count) {}

  void add(NodeId node, double value) { sums_[node] += static_cast<std::int64_t>(value * unit_); }
  void merge(const FixedPointSums& other) {
    for (std::size_t i = 0; i < sums_.size(); ++i) sums_[i] += other.sums_[i];
  }
  double operator[](NodeId node) const { return static_cast<double>(sums_[node]) / unit_; }

 private:
  double unit_;
  std::vector<__int128_t> sums_;
};

struct Dependencies {
  Dependencies(std::uint64_t nodes, bool is_sample)
      : sampled(is_sample),
        sums(nodes, sampled ? nodes : PathBatch::width * nodes),
        squares(sampled ? nodes : 0, nodes * nodes) {}

  void add(NodeId node, double dependency) {
    sums.add(node, dependency);
    if (sampled) squares.add(node, dependency * dependency);
  }

  bool sampled;
  FixedPointSums sums, squares;
};

template <typename Real>
class PathCounter {
 public:
  explicit PathCounter(const HubsFirst& graph)
      : out_(graph.out),
        in_(graph.in()),
        tally_(out_.node_count()),
        queue_(out_.node_count() + 1),
        held_(out_.node_count() + 1) {}

  /// Adds nothing and returns false if the paths are too many for a Real.
  bool add_source(NodeId source, Dependencies& dependencies) {
    const bool fits = count_paths(source);
    clear_tally();
    if (!fits) return false;
    pass_back(dependencies);
    clear_tally();
    return true;
  }

 private:
  struct Level {
    NodeId first, last;  // places in the queue
    ArcId out_arcs, in_arcs;
  };

  /// Going from the far side costs a pass over all nodes as well.
  bool far_side_is_cheaper(const Level& level, ArcId far_arcs) const {
    return std::uint64_t{far_arcs} + out_.node_count() / 2 < level.out_arcs;
  }

  Real sum_over(std::span<const NodeId> nodes) const {
    Real sum = 0;
    for (const NodeId node : nodes) sum += tally_[node];
    return sum;
  }

  /// Afterwards held_ has the number of shortest paths to each node in the queue.
  bool count_paths(NodeId source) {
    levels_.clear();
    queue_[0] = source;
    tally_[source] = 1;
    reached_ = 1;
    ArcId unseen_arcs = in_.arc_count();
    for (NodeId first = 0; first < reached_; first = levels_.back().last) {
      Level level{first, reached_, 0, 0};
      Real total = 0;
      for (NodeId i = first; i < level.last; ++i) {
        total += held_[i] = tally_[queue_[i]];
        level.out_arcs += out_.degree(queue_[i]);
        level.in_arcs += in_.degree(queue_[i]);
      }
      if (total > std::numeric_limits<Real>::max() / Real{0x1p64}) return false;
      levels_.push_back(level);
      unseen_arcs -= level.in_arcs;
      far_side_is_cheaper(level, unseen_arcs) ? pull_into_unseen() : push_from(level);
    }
    return true;
  }

  void push_from(const Level& level) {
    NodeId reached = reached_;
    for (NodeId i = level.first; i < level.last; ++i) {
      const Real paths = held_[i];
      for (const NodeId end : out_[queue_[i]]) {
        queue_[reached] = end;
        reached += tally_[end] < 1;
        tally_[end] += paths;
      }
    }
    reached_ = reached;
  }

  /// The only reached nodes with arcs to unseen ones are those of the last level.
  void pull_into_unseen() {
    NodeId unseen_end = reached_, reached = reached_;
    for (NodeId node = 0, nodes = out_.node_count(); node < nodes; ++node) {
      queue_[unseen_end] = node;
      unseen_end += tally_[node] < 1;
    }
    for (NodeId i = reached_; i < unseen_end; ++i) {
      const NodeId node = queue_[reached] = queue_[i];
      held_[reached] = sum_over(in_[node]);
      reached += held_[reached] > 0;
    }
    for (; reached_ < reached; ++reached_) tally_[queue_[reached_]] = held_[reached_];
  }

  /// From the last level up, turns each node's paths into (1 + dependency) / paths.
  void pass_back(Dependencies& dependencies) {
    for (std::size_t depth = levels_.size() - 1; depth > 0; --depth) {
      const Level& level = levels_[depth];
      const Level next = depth + 1 < levels_.size() ? levels_[depth + 1] : Level{};
      const bool pushed = far_side_is_cheaper(level, next.in_arcs);
      strayed_ |= pushed;
      for (NodeId i = next.first; pushed && i < next.last; ++i) {
        const Real share = held_[i];
        for (const NodeId end : in_[queue_[i]]) tally_[end] += share;
      }
      for (NodeId i = level.first; i < level.last; ++i) {
        const Real beyond = pushed ? tally_[queue_[i]] : sum_over(out_[queue_[i]]);
        dependencies.add(queue_[i], static_cast<double>(held_[i] * beyond));
        held_[i] = 1 / held_[i] + beyond;
      }
      for (NodeId i = level.first; i < level.last; ++i) tally_[queue_[i]] = held_[i];
    }
  }

  void clear_tally() {
    if (std::exchange(strayed_, false) || reached_ > tally_.size() / 4) {
      std::ranges::fill(tally_, 0);
    } else {
      for (NodeId i = 0; i < reached_; ++i) tally_[queue_[i]] = 0;
    }
  }

  const Adjacency& out_;
  const Adjacency& in_;
  std::vector<Real> tally_;    // by node; zero between sources
  std::vector<NodeId> queue_;  // the nodes reached, nearest first
  std::vector<Real> held_;     // by place in the queue
  std::vector<Level> levels_;
  NodeId reached_ = 0;
  bool strayed_ = false;  // pushing back along arcs can touch nodes that were never reached
};

struct BetweennessWorker {
  BetweennessWorker(const HubsFirst& renumbered, bool sampled)
      : graph(renumbered), counter(graph), dependencies(graph.place.size(), sampled) {}

  void add_source(NodeId source) {
    if (counter.add_source(source, dependencies)) return;
    // Across a lattice of 600 by 600 there are more shortest paths than a double can count.
    if (!wide_counter) wide_counter.emplace(graph);
    if (!wide_counter->add_source(source, dependencies)) {
      refuse("this network has too many shortest paths for betweenness; use another measure");
    }
  }

  void add_batch(std::span<const PathBatch::Source> sources) {
    if (!batch) batch.emplace(graph.out, graph.in());
    if (batch->search(sources)) {
      for (const auto [node, sum] : batch->dependencies()) dependencies.add(node, sum);
    } else {
      for (const PathBatch::Source source : sources) add_source(source.node);
    }
  }

  const HubsFirst& graph;
  std::optional<PathBatch> batch;
  PathCounter<double> counter;
  std::optional<PathCounter<long double>> wide_counter;
  Dependencies dependencies;
};

}  // namespace

Betweenness betweenness(const Network& network, std::span<const NodeId> sources, Control& control) {
  const bool sampled = sources.size() < network.node_count();
  const auto nodes = static_cast<double>(network.node_count());
  const auto count = static_cast<double>(sources.size());
  control.begin("computing betweenness", count);
  const HubsFirst graph(network);
  std::vector<std::unique_ptr<BetweennessWorker>> workers(worker_count());
  std::vector<PathBatch::Source> order;
  if (!sampled) order = in_close_batches(graph.out, control);
  const std::size_t width = sampled ? 1 : PathBatch::width;
  parallel_for((sources.size() + width - 1) / width, [&](std::size_t index, std::size_t worker) {
    if (!workers[worker]) workers[worker] = std::make_unique<BetweennessWorker>(graph, sampled);
    const std::size_t size = std::min(width, sources.size() - index * width);
    sampled ? workers[worker]->add_source(graph.place[sources[index]])
            : workers[worker]->add_batch(std::span(order).subspan(index * width, size));
    control.advance(static_cast<double>(size));
  });
  Dependencies total(network.node_count(), sampled);
  for (const auto& worker : workers) {
    if (!worker) continue;
    total.sums.merge(worker->dependencies.sums);
    total.squares.merge(worker->dependencies.squares);
  }
  const double scale = nodes / count / (network.directed ? 1 : 2);
  Betweenness result;
  for (const NodeId node : graph.place) {
    const double sum = total.sums[node];
    result.values.push_back(scale * sum);
    if (!sampled) continue;
    const double variance = std::max(0.0, total.squares[node] - sum * sum / count) / (count - 1);
    result.errors.push_back(scale * std::sqrt(count * variance * (1 - count / nodes)));
  }
  return result;
}

}  // namespace netspread
