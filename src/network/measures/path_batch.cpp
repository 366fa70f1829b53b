#include "network/measures/path_batch.hpp"

#include <algorithm>
#include <utility>

namespace netspread {

PathBatch::PathBatch(const Adjacency& out, const Adjacency& in)
    : out_(out),
      in_(in),
      seen_(out.node_count()),
      arriving_(out.node_count()),
      next_(out.node_count() + 1),
      paths_(out.node_count()),
      shares_(out.node_count()) {}

void PathBatch::find_levels(std::span<const NodeId> sources) {
  visits_.clear();
  for (const NodeId source : sources) {
    seen_[source] = static_cast<std::uint16_t>(1U << visits_.size());
    visits_.push_back({source, seen_[source]});
  }
  starts_.assign({0, visits_.size()});
  NodeId* const next = next_.data();
  std::uint16_t* const arriving = arriving_.data();
  const std::uint16_t* const seen = seen_.data();
  for (std::size_t depth = 0; !level(depth).empty(); ++depth) {
    std::size_t count = 0;
    for (const auto [node, lanes] : level(depth)) {
      for (const NodeId end : out_[node]) {
        const std::uint32_t fresh = lanes & ~std::uint32_t{seen[end]}, before = arriving[end];
        next[count] = end;
        count += static_cast<std::size_t>(before == 0) & static_cast<std::size_t>(fresh != 0);
        arriving[end] = static_cast<std::uint16_t>(before | fresh);
      }
    }
    if (count * 16 > arriving_.size()) {  // In order, degrees are alike and values side by side.
      for (NodeId node = 0, listed = 0; listed < count; listed += arriving[node++] != 0 ? 1 : 0)
        next[listed] = node;
    }
    visits_.resize(starts_.back() + count);
    Visit* visit = visits_.data() + starts_.back();
    for (const NodeId node : std::span(next, count)) {
      seen_[node] |= arriving[node];
      *visit++ = {node, std::exchange(arriving[node], 0)};
    }
    starts_.push_back(visits_.size());
    if (pending_.size() < count) pending_.resize(count);
  }
}

/// Also leaves all tables empty.
void PathBatch::collect() {
  dependencies_.clear();
  for (const Visit visit : visits_) {
    if (std::exchange(seen_[visit.node], 0) == 0) continue;
    auto& lanes = paths_[visit.node].lanes;
    std::array<double, 4> sums{};
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < width; ++lane) sums[lane % 4] += lanes[lane];
    dependencies_.push_back({visit.node, (sums[0] + sums[2]) + (sums[1] + sums[3])});
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < width; ++lane)
      lanes[lane] = shares_[visit.node].lanes[lane] = 0;
  }
}

bool PathBatch::search(std::span<const NodeId> sources) {
  constexpr double most_paths = 0x1p900;
  find_levels(sources);
  for (std::size_t lane = 0; lane < sources.size(); ++lane) paths_[sources[lane]].lanes[lane] = 1;
  const std::size_t levels = starts_.size() - 1;
  bool fits = true;
  for (std::size_t depth = 1; fits && depth < levels; ++depth)
    fits = count_level(level(depth), in_, paths_.data(), pending_.data()) < most_paths;
  for (std::size_t depth = levels - 1; fits && depth > 0; --depth)
    settle_level(level(depth), out_, paths_.data(), shares_.data(), pending_.data());
  for (std::size_t lane = 0; lane < sources.size(); ++lane) paths_[sources[lane]].lanes[lane] = 0;
  collect();
  return fits;
}

std::vector<NodeId> in_close_batches(const Adjacency& out, const Control& control) {
  std::vector<NodeId> order, queue, seen_from(out.node_count(), UINT32_MAX);
  std::vector<bool> taken(out.node_count());
  for (NodeId centre = 0; centre < out.node_count(); ++centre) {
    // A hub may be the centre of several batches.
    while (!taken[centre] ||
           std::ranges::any_of(out[centre], [&](NodeId v) { return !taken[v]; })) {
      control.check();
      const auto round = static_cast<NodeId>(order.size());
      const std::size_t full = (order.size() / PathBatch::width + 1) * PathBatch::width;
      queue.assign(1, centre);
      seen_from[centre] = round;
      for (std::size_t next = 0; next < queue.size() && order.size() < full; ++next) {
        if (!taken[queue[next]]) order.push_back(queue[next]);
        taken[queue[next]] = true;
        for (const NodeId end : out[queue[next]]) {
          if (std::exchange(seen_from[end], round) != round) queue.push_back(end);
        }
      }
    }
  }
  return order;
}

}  // namespace netspread
