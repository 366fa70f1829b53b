#include "network/drawing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread {
namespace {

struct PairApart {
  std::uint16_t a;
  std::uint16_t b;
  std::uint16_t hops;
};

std::vector<EdgeRow> edges_among(const Network& network, const std::vector<NodeId>& nodes) {
  const auto count = static_cast<NodeId>(nodes.size());
  std::vector<NodeId> place_of(network.node_count(), count);
  for (NodeId place = 0; place < count; ++place) place_of[nodes[place]] = place;
  std::vector<EdgeRow> edges;
  for (NodeId place = 0; place < count; ++place) {
    for (const NodeId other : network.out[nodes[place]]) {
      if (place_of[other] == count) continue;
      if (place < place_of[other] ||
          !std::ranges::binary_search(network.out[other], nodes[place])) {
        edges.push_back({place, place_of[other]});
      }
    }
  }
  return edges;
}

/// An edge is likelier to stay the fewer others its ends have, so that few nodes come loose.
void keep_some_edges(std::vector<EdgeRow>& edges, std::size_t nodes, std::size_t most,
                     Random& random) {
  if (edges.size() <= most) return;
  std::vector<double> degrees(nodes);
  for (const auto& [source, target] : edges) ++degrees[source], ++degrees[target];
  std::vector<std::pair<double, std::size_t>> ranked(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    ranked[i] = {random.uniform() * std::min(degrees[edges[i].source], degrees[edges[i].target]),
                 i};
  }
  std::nth_element(ranked.data(), ranked.data() + most, ranked.data() + ranked.size());
  std::vector<EdgeRow> kept(most);
  for (std::size_t i = 0; i < most; ++i) kept[i] = edges[ranked[i].second];
  edges = std::move(kept);
}

/// Nodes with no path between them count as a little over half the longest path apart.
std::vector<PairApart> pairs_apart(const std::vector<EdgeRow>& edges, std::size_t nodes) {
  std::vector<std::vector<NodeId>> neighbours(nodes);
  for (const auto& [source, target] : edges) {
    neighbours[source].push_back(target);
    neighbours[target].push_back(source);
  }
  std::vector<PairApart> pairs;
  std::uint16_t longest = 0;
  for (std::uint16_t from = 0; std::size_t{from} < nodes; ++from) {
    std::vector<std::uint16_t> hops(nodes);
    std::vector<NodeId> queue = {from};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const NodeId other : neighbours[queue[next]]) {
        if (hops[other] > 0 || other == from) continue;
        hops[other] = static_cast<std::uint16_t>(hops[queue[next]] + 1);
        queue.push_back(other);
      }
    }
    longest = std::max(longest, hops[queue.back()]);
    for (std::uint16_t to = 0; to < from; ++to) pairs.push_back({from, to, hops[to]});
  }
  for (PairApart& pair : pairs) {
    if (pair.hops == 0) pair.hops = static_cast<std::uint16_t>(longest * 2 / 3 + 2);
  }
  return pairs;
}

/// Moves each pair towards its distance, by ever smaller steps.
void relax_stress(std::vector<Drawing::Place>& points, const std::vector<PairApart>& pairs,
                  const Control& control) {
  if (pairs.empty()) return;
  const int rounds = points.size() > 300 ? 15 : 40;
  const double longest = std::ranges::max(pairs, {}, &PairApart::hops).hops;
  for (int round = 0; round < rounds; ++round) {
    control.check();
    const double step =
        longest * longest * std::pow(0.02 / (longest * longest), round / (rounds - 1.0));
    for (const auto& [a, b, hops] : pairs) {
      const double dx = points[a].x - points[b].x, dy = points[a].y - points[b].y;
      const double length = std::sqrt(dx * dx + dy * dy) + 1e-9;
      const double pull = std::min(1.0, step / (hops * hops)) * (length - hops) / (2 * length);
      points[a] = {points[a].x - pull * dx, points[a].y - pull * dy};
      points[b] = {points[b].x + pull * dx, points[b].y + pull * dy};
    }
  }
}

/// Lays the long way of the drawing along x, and scales it.
void fit_to_page(std::vector<Drawing::Place>& points) {
  const auto count = static_cast<double>(points.size());
  double mean_x = 0, mean_y = 0, stretch = 0, slant = 0;
  for (const auto& [x, y] : points) mean_x += x / count, mean_y += y / count;
  for (const auto& [x, y] : points) {
    stretch += (x - mean_x) * (x - mean_x) - (y - mean_y) * (y - mean_y);
    slant += 2 * (x - mean_x) * (y - mean_y);
  }
  const double angle = std::atan2(slant, stretch) / 2, cosine = std::cos(angle),
               sine = std::sin(angle);
  for (auto& point : points)
    point = {point.x * cosine + point.y * sine, point.y * cosine - point.x * sine};
  const auto [left, right] = std::ranges::minmax(points, {}, &Drawing::Place::x);
  const auto [top, bottom] = std::ranges::minmax(points, {}, &Drawing::Place::y);
  const double size = std::max({right.x - left.x, bottom.y - top.y, 1e-9});
  for (auto& point : points) point = {(point.x - left.x) / size, (point.y - top.y) / size};
}

}  // namespace

std::vector<NodeId> nodes_around(const Network& network, NodeId first, NodeId count,
                                 Random& random) {
  std::vector<NodeId> nodes;
  if (count == network.node_count()) {
    nodes.resize(count);
    std::iota(nodes.begin(), nodes.end(), 0);
    return nodes;
  }
  std::vector<bool> taken(network.node_count());
  const auto take = [&](NodeId node) {
    if (nodes.size() < count && !taken[node]) nodes.push_back(node);
    taken[node] = true;
  };
  take(first);
  for (NodeId spare = 0; nodes.size() < count;) {
    const std::size_t before = nodes.size();
    for (std::size_t next = 0; next < nodes.size() && nodes.size() < count; ++next) {
      const auto neighbours = network.out[nodes[next]];
      const auto degree = static_cast<std::uint32_t>(neighbours.size());
      const std::uint32_t offset = degree > 0 ? random.below(degree) : 0;
      const std::size_t enough = nodes.size() + 3;
      for (std::uint32_t i = 0; i < degree && nodes.size() < enough; ++i) {
        take(neighbours[(offset + i) % degree]);
      }
    }
    while (nodes.size() == before) take(spare++);
  }
  return nodes;
}

Drawing draw_network(const Network& network, const std::vector<NodeId>& nodes,
                     std::size_t most_edges, const Control& control) {
  Random random(0, "drawing");
  Drawing drawing{std::vector<Drawing::Place>(nodes.size()), edges_among(network, nodes)};
  drawing.all_edges = drawing.edges.size();
  keep_some_edges(drawing.edges, nodes.size(), most_edges, random);
  std::vector<PairApart> pairs = pairs_apart(drawing.edges, nodes.size());
  random.shuffle(pairs);
  for (Drawing::Place& point : drawing.points) point = {random.uniform(), random.uniform()};
  relax_stress(drawing.points, pairs, control);
  fit_to_page(drawing.points);
  return drawing;
}

}  // namespace netspread
