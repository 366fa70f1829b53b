#include "network/ordered_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/huge_pages.hpp"
#include "base/parallel.hpp"
#include "numerics/sparse_matrix.hpp"

namespace netspread {
namespace {

/// For each target, the sources of its rows. There is room for as many ends again.
Adjacency take_sources(std::vector<EdgeRow> rows, NodeId nodes, const Control& control) {
  constexpr std::size_t piece = 1 << 20;
  Adjacency own{std::vector<ArcId>(std::size_t{nodes} + 1), {}};
  own.ends.reserve(2 * rows.size());
  prefer_huge_pages(own.ends.data(), 2 * rows.size() * sizeof(NodeId));
  for (std::size_t first = 0; first < rows.size(); first += piece) {
    control.check();
    const std::size_t last = std::min(first + piece, rows.size());
    own.ends.resize(last);
    for (std::size_t row = first; row < last; ++row) {
      own.ends[row] = rows[row].source;
      own.offsets[rows[row].target + 1] = static_cast<ArcId>(row + 1);
    }
    release_pages(rows.data(), last * sizeof(EdgeRow));
  }
  for (NodeId node = 0; node < nodes; ++node)
    own.offsets[node + 1] = std::max(own.offsets[node + 1], own.offsets[node]);
  return own;
}

/// Calls visit(rows) for all rows in order, a few at a time. Each worker gets those of its own
/// range of sources, so none writes where another does.
template <typename Sources, typename Visit>
void deal_by_source(NodeId nodes, Sources sources_of, const Control& control, Visit visit) {
  const std::size_t shares = std::min<std::size_t>({worker_count(), 4, 1 + nodes / 100'000});
  // A source is mostly below its target, so a share 1 - (1 - x)^2 of them are below x.
  const auto bound = [&](std::size_t share) {
    return static_cast<NodeId>(
        nodes * (1 - std::sqrt(1 - static_cast<double>(share) / static_cast<double>(shares))));
  };
  parallel_for(shares, [&](std::size_t share, std::size_t) {
    const NodeId first = bound(share), span = bound(share + 1) - first;
    std::array<EdgeRow, 256> rows{};
    std::size_t count = 0;
    for (NodeId target = 0; target < nodes; ++target) {
      for (const NodeId source : sources_of(target)) {
        rows[count] = {source, target};
        count += source - first < span ? 1 : 0;
        if (count < rows.size()) continue;
        control.check();
        visit(std::span(rows.data(), std::exchange(count, 0)));
      }
    }
    visit(std::span(rows.data(), count));
  });
}

}  // namespace

bool are_in_order_of_targets(const std::vector<EdgeRow>& rows) {
  NodeId last = 0;
  return std::ranges::all_of(rows, [&](EdgeRow row) {
    return row.source != row.target && std::exchange(last, row.target) <= row.target;
  });
}

Adjacency arcs_of_ordered_rows(std::vector<EdgeRow> rows, NodeId nodes, const Control& control) {
  Adjacency own = take_sources(std::move(rows), nodes, control);
  auto next = on_huge_pages<ArcId>(nodes);
  deal_by_source(
      nodes, [&](NodeId node) { return own[node]; }, control,
      [&](std::span<const EdgeRow> some) {
        for (const EdgeRow row : some) ++next[row.source];
      });

  Adjacency all{on_huge_pages<ArcId>(own.offsets.size()), std::move(own.ends)};
  for (NodeId node = 0; node < nodes; ++node) {
    all.offsets[node + 1] = all.offsets[node] + own.degree(node) + next[node];
    next[node] = all.offsets[node] + own.degree(node);
  }
  all.ends.resize(all.arc_count());
  NodeId* const ends = all.ends.data();
  for (NodeId node = nodes; node-- > 0;)
    std::memmove(ends + all.offsets[node], ends + own.offsets[node],
                 own.degree(node) * sizeof(NodeId));

  deal_by_source(
      nodes, [&](NodeId node) { return std::span(ends + all.offsets[node], own.degree(node)); },
      control,
      [&](std::span<EdgeRow> some) {
        for (EdgeRow& row : some) {
          row.source = next[row.source]++;
          __builtin_prefetch(ends + row.source, 1);
        }
        for (const auto [arc, end] : some) ends[arc] = end;
      });
  for_row_ranges(all, [&](NodeId first, NodeId last) {
    control.check();
    for (NodeId node = first; node < last; ++node) {
      if (!std::ranges::is_sorted(all[node]))
        std::sort(ends + all.offsets[node], ends + all.offsets[node + 1]);
    }
  });
  return all;
}

}  // namespace netspread
