// Triangles are listed once each by turning every edge towards its end of higher degree, which
// leaves no node with more than sqrt(2 edges) arcs [Schank2005].
#include "network/measures/structure.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <iterator>
#include <limits>

#include "base/parallel.hpp"

namespace netspread {
namespace {

Adjacency without_direction(const Network& network, const Control& control) {
  Adjacency both;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    control.check();
    std::ranges::set_union(network.out[node], network.in()[node], std::back_inserter(both.ends));
    both.offsets.push_back(static_cast<ArcId>(both.ends.size()));
  }
  return both;
}

Adjacency towards_hubs(const Adjacency& edges, const Control& control) {
  Adjacency upward;
  upward.ends.reserve(edges.arc_count() / 2);
  for (NodeId node = 0; node < edges.node_count(); ++node) {
    control.check();
    const std::pair rank(edges.degree(node), node);
    for (const NodeId end : edges[node]) {
      if (std::pair(edges.degree(end), end) > rank) upward.ends.push_back(end);
    }
    upward.offsets.push_back(static_cast<ArcId>(upward.ends.size()));
  }
  return upward;
}

using TriangleCounts = std::vector<std::atomic<std::uint64_t>>;

/// `marks` is zero before and after. Meanwhile a neighbour's mark is 1 plus its triangles so far.
void count_triangles_from(NodeId node, const Adjacency& upward, std::vector<NodeId>& marks,
                          TriangleCounts& counts) {
  for (const NodeId end : upward[node]) marks[end] = 1;
  std::uint64_t own = 0;
  for (const NodeId middle : upward[node]) {
    NodeId closed = 0;
    for (const NodeId end : upward[middle]) {
      const NodeId closes = marks[end] != 0;
      marks[end] += closes;
      closed += closes;
    }
    marks[middle] += closed;
    own += closed;
  }
  for (const NodeId end : upward[node]) {
    if (marks[end] > 1) counts[end] += marks[end] - 1;
    marks[end] = 0;
  }
  if (own > 0) counts[node] += own;
}

TriangleCounts triangles_at_nodes(const Adjacency& edges, Control& control) {
  constexpr std::size_t block = 256;
  const NodeId nodes = edges.node_count();
  control.begin("counting triangles", nodes);
  const Adjacency upward = towards_hubs(edges, control);
  TriangleCounts counts(nodes);
  std::vector<std::vector<NodeId>> marks(worker_count());
  parallel_for((nodes + block - 1) / block, [&](std::size_t index, std::size_t worker) {
    marks[worker].resize(nodes);
    for (auto node = index * block; node < nodes && node < (index + 1) * block; ++node) {
      control.check();
      count_triangles_from(static_cast<NodeId>(node), upward, marks[worker], counts);
    }
    control.advance(block);
  });
  return counts;
}

}  // namespace

std::vector<NodeId> degree_counts(const Adjacency& adjacency) {
  std::vector<NodeId> counts(1);
  for (NodeId node = 0; node < adjacency.node_count(); ++node) {
    const ArcId degree = adjacency.degree(node);
    if (degree >= counts.size()) counts.resize(degree + 1);
    ++counts[degree];
  }
  return counts;
}

Clustering clustering(const Network& network, Control& control) {
  const Adjacency merged = network.directed ? without_direction(network, control) : Adjacency();
  const Adjacency& edges = network.directed ? merged : network.out;
  const TriangleCounts counts = triangles_at_nodes(edges, control);
  std::uint64_t corners = 0, all_pairs = 0;
  double local_sum = 0;
  for (NodeId node = 0; node < edges.node_count(); ++node) {
    const std::uint64_t degree = edges.degree(node), pairs = degree * (degree - 1) / 2;
    if (pairs == 0) continue;
    corners += counts[node];
    all_pairs += pairs;
    local_sum += static_cast<double>(counts[node]) / static_cast<double>(pairs);
  }
  return {corners / 3, local_sum / edges.node_count(),
          corners == 0 ? 0 : static_cast<double>(corners) / static_cast<double>(all_pairs)};
}

double degree_assortativity(const Network& network, const Control& control) {
  const Adjacency &out = network.out, &in = network.in();
  std::uint64_t source_sum = 0, target_sum = 0;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    source_sum += std::uint64_t{out.degree(node)} * out.degree(node);
    target_sum += std::uint64_t{in.degree(node)} * in.degree(node);
  }
  const double source_mean = static_cast<double>(source_sum) / out.arc_count();
  const double target_mean = static_cast<double>(target_sum) / out.arc_count();
  double source_spread = 0, target_spread = 0, together = 0;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    control.check();
    const double as_source = out.degree(node) - source_mean;
    const double as_target = in.degree(node) - target_mean;
    source_spread += out.degree(node) * as_source * as_source;
    target_spread += in.degree(node) * as_target * as_target;
    double targets = 0;
    for (const NodeId end : out[node]) targets += in.degree(end) - target_mean;
    together += as_source * targets;
  }
  const double spread = std::sqrt(source_spread * target_spread);
  return spread > 0 ? std::clamp(together / spread, -1.0, 1.0)
                    : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace netspread
