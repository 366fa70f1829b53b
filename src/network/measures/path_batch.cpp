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

/// Lists in `next_` the nodes that some source reaches anew, after `count` others.
std::size_t PathBatch::arrive_from(std::span<const Visit> level, std::size_t count) {
  NodeId* const next = next_.data();
  std::uint16_t* const arriving = arriving_.data();
  const std::uint16_t* const seen = seen_.data();
  for (const auto [node, lanes] : level) {
    for (const NodeId end : out_[node]) {
      const std::uint32_t fresh = lanes & ~std::uint32_t{seen[end]}, before = arriving[end];
      next[count] = end;
      count += static_cast<std::size_t>(before == 0) & static_cast<std::size_t>(fresh != 0);
      arriving[end] = static_cast<std::uint16_t>(before | fresh);
    }
  }
  return count;
}

void PathBatch::add_level(std::size_t count) {
  if (count * 4 > arriving_.size()) {  // In order, degrees are alike and values side by side.
    for (NodeId node = 0, listed = 0; listed < count; listed += arriving_[node++] != 0 ? 1 : 0)
      next_[listed] = node;
  }
  visits_.resize(starts_.back() + count);
  Visit* visit = visits_.data() + starts_.back();
  for (const NodeId node : std::span(next_).first(count)) {
    seen_[node] |= arriving_[node];
    *visit++ = {node, std::exchange(arriving_[node], 0)};
  }
  starts_.push_back(visits_.size());
  if (pending_.size() < count) pending_.resize(count);
}

void PathBatch::find_levels(std::span<const Source> sources) {
  visits_.clear();
  starts_.assign(1, 0);
  for (std::size_t depth = 0; depth < 2 || !level(depth - 1).empty(); ++depth) {
    std::size_t count = 0;
    for (std::size_t lane = 0; depth < 2 && lane < sources.size(); ++lane) {
      if (sources[lane].late != (depth == 1)) continue;
      arriving_[sources[lane].node] = static_cast<std::uint16_t>(1U << lane);
      next_[count++] = sources[lane].node;
    }
    add_level(depth == 0 ? count : arrive_from(level(depth - 1), count));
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

bool PathBatch::search(std::span<const Source> sources) {
  constexpr double most_paths = 0x1p900;
  find_levels(sources);
  for (std::size_t lane = 0; lane < sources.size(); ++lane)
    paths_[sources[lane].node].lanes[lane] = 1;
  const std::size_t levels = starts_.size() - 1;
  bool fits = true;
  for (std::size_t depth = 1; fits && depth < levels; ++depth)
    fits = count_level(level(depth), in_, paths_.data(), pending_.data()) < most_paths;
  for (std::size_t depth = levels - 1; fits && depth > 0; --depth)
    settle_level(level(depth), out_, paths_.data(), shares_.data(), pending_.data());
  for (std::size_t lane = 0; lane < sources.size(); ++lane)
    paths_[sources[lane].node].lanes[lane] = 0;
  collect();
  return fits;
}

std::vector<PathBatch::Source> in_close_batches(const Adjacency& out, const Control& control) {
  std::vector<PathBatch::Source> order, queue;
  std::vector<NodeId> seen_from(out.node_count(), UINT32_MAX);
  std::vector<bool> taken(out.node_count());
  for (NodeId centre = 0; centre < out.node_count(); ++centre) {
    // A hub may be the centre of several batches.
    while (!taken[centre] ||
           std::ranges::any_of(out[centre], [&](NodeId v) { return !taken[v]; })) {
      control.check();
      const auto round = static_cast<NodeId>(order.size());
      const std::size_t full = (order.size() / PathBatch::width + 1) * PathBatch::width;
      queue.assign(1, {centre, true});
      seen_from[centre] = round;
      for (std::size_t next = 0; next < queue.size() && order.size() < full; ++next) {
        const auto [node, late] = queue[next];
        if (!taken[node]) order.push_back({node, late});
        taken[node] = true;
        for (const NodeId end : out[node]) {
          if (std::exchange(seen_from[end], round) != round) queue.push_back({end, !late});
        }
      }
    }
  }
  return order;
}

}  // namespace netspread
