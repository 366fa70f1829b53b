// A counting sort deals the rows out to their nodes, then each node's few arcs are sorted and
// merged. Time is linear but for those small sorts. Without edge columns the only large arrays are
// the rows and the result; with them, each arc also remembers its row.
#include "network/build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "base/error.hpp"
#include "base/huge_pages.hpp"
#include "base/text.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

constexpr std::size_t rows_between_checks = 1 << 16;

/// The far end in the high half and the row in the low half, so that sorting orders by both.
using TracedArc = std::uint64_t;
NodeId end_of(TracedArc arc) {
  return static_cast<NodeId>(arc >> 32);
}
std::uint32_t row_of(TracedArc arc) {
  return static_cast<std::uint32_t>(arc);
}

/// Calls visit(from, to, row) for each arc that the rows stand for.
template <typename Visit>
void for_each_listed_arc(const RawNetwork& raw, const Control& control, Visit visit) {
  for (std::size_t row = 0; row < raw.rows.size(); ++row) {
    if (row % rows_between_checks == 0) control.check();
    const auto [source, target] = raw.rows[row];
    if (source == target) continue;
    visit(source, target, row);
    if (!raw.directed) visit(target, source, row);
  }
}

std::vector<ArcId> listed_offsets(const RawNetwork& raw, const Control& control) {
  auto offsets = on_huge_pages<ArcId>(raw.labels.size() + 1);
  for_each_listed_arc(raw, control, [&](NodeId from, NodeId, std::size_t) { ++offsets[from + 1]; });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  return offsets;
}

/// Each node's arcs, sorted, repeats included.
template <typename Arc>
std::vector<Arc> sorted_arcs(const RawNetwork& raw, const std::vector<ArcId>& offsets,
                             const Control& control) {
  auto arcs = on_huge_pages<Arc>(offsets.back());
  auto next = on_huge_pages<ArcId>(offsets.size());
  std::ranges::copy(offsets, next.begin());
  for_each_listed_arc(raw, control, [&](NodeId from, NodeId to, [[maybe_unused]] std::size_t row) {
    if constexpr (std::is_same_v<Arc, TracedArc>) {
      arcs[next[from]++] = TracedArc{to} << 32 | row;
    } else {
      arcs[next[from]++] = to;
    }
  });
  for (std::size_t node = 0; node + 1 < offsets.size(); ++node) {
    control.check();
    const auto first = arcs.begin() + offsets[node], last = arcs.begin() + offsets[node + 1];
    if (!std::is_sorted(first, last)) std::sort(first, last);
  }
  return arcs;
}

void drop_repeated_ends(Adjacency& adjacency) {
  ArcId kept = 0, arc = 0;
  for (NodeId node = 0; node < adjacency.node_count(); ++node) {
    for (const ArcId first = kept; arc < adjacency.offsets[node + 1]; ++arc) {
      const NodeId end = adjacency.ends[arc];
      if (kept == first || adjacency.ends[kept - 1] != end) adjacency.ends[kept++] = end;
    }
    adjacency.offsets[node + 1] = kept;
  }
  adjacency.ends.resize(kept);
}

/// The listed arcs, in runs that each become one arc.
struct ArcRuns {
  std::vector<ArcId> offsets;
  std::vector<TracedArc> arcs;

  template <typename Visit>
  void for_each(Visit visit) const {
    for (std::size_t node = 0; node + 1 < offsets.size(); ++node) {
      for (ArcId first = offsets[node], last = first; first < offsets[node + 1]; first = last) {
        while (last < offsets[node + 1] && end_of(arcs[last]) == end_of(arcs[first])) ++last;
        visit(std::span(arcs.data() + first, last - first));
      }
    }
  }
};

bool lists_each_edge_both_ways(const RawNetwork& raw, const ArcRuns& runs,
                               const std::vector<double>& values) {
  bool mirrored = !raw.directed;
  runs.for_each([&](std::span<const TracedArc> run) {
    mirrored = mirrored && run.size() == 2 &&
               raw.rows[row_of(run[0])].source != raw.rows[row_of(run[1])].source &&
               values[row_of(run[0])] == values[row_of(run[1])];
  });
  return mirrored;
}

EdgeColumn merged_column(const RawNetwork& raw, const ArcRuns& runs, const EdgeColumn& listed,
                         ArcId arc_count) {
  const bool mirrored = lists_each_edge_both_ways(raw, runs, listed.values);
  EdgeColumn column{listed.name, {}, listed.summed || (!mirrored && arc_count < runs.arcs.size())};
  column.values.reserve(arc_count);
  runs.for_each([&](std::span<const TracedArc> run) {
    double sum = 0;
    for (const TracedArc arc : mirrored ? run.first(1) : run) sum += listed.values[row_of(arc)];
    column.values.push_back(sum);
  });
  return column;
}

void merge_with_columns(RawNetwork& raw, bool count_rows, const Control& control,
                        Network& network) {
  const ArcRuns runs{network.out.offsets,
                     sorted_arcs<TracedArc>(raw, network.out.offsets, control)};
  network.out.ends = on_huge_pages<NodeId>(runs.arcs.size());
  std::transform(runs.arcs.begin(), runs.arcs.end(), network.out.ends.begin(), end_of);
  drop_repeated_ends(network.out);
  for (EdgeColumn& listed : raw.edge_columns) {
    control.check();
    network.edge_columns.push_back(merged_column(raw, runs, listed, network.out.arc_count()));
    listed = {};
  }
  if (!count_rows) return;
  EdgeColumn counts{"count", {}, false};
  counts.values.reserve(network.out.arc_count());
  runs.for_each([&](std::span<const TracedArc> run) {
    counts.values.push_back(static_cast<double>(run.size()));
  });
  network.edge_columns.push_back(std::move(counts));
}

void check_raw_network(const RawNetwork& raw) {
  if (raw.labels.size() > max_nodes || raw.rows.size() > max_edges) {
    refuse("a network may have at most {} and {}", counted(max_nodes, "node"),
           counted(max_edges, "edge"));
  }
  bool whole = std::all_of(raw.rows.begin(), raw.rows.end(), [&](EdgeRow row) {
    return std::max(row.source, row.target) < raw.labels.size();
  });
  for (const auto& column : raw.edge_columns) whole &= column.values.size() == raw.rows.size();
  for (const auto& column : raw.node_columns) whole &= column.values.size() == raw.labels.size();
  if (!whole) throw std::invalid_argument("the rows, labels and columns of a network don't agree");
}

}  // namespace

TextList numbered_labels(NodeId count) {
  TextList labels;
  for (NodeId node = 0; node < count; ++node) labels.push_back(fmt::format_int(node).c_str());
  return labels;
}

Network build_network(RawNetwork raw, const Control& control, bool count_rows) {
  check_raw_network(raw);
  for (const EdgeColumn& column : raw.edge_columns) count_rows &= lower(column.name) != "count";
  Network network;
  network.directed = raw.directed;
  network.out.offsets = listed_offsets(raw, control);
  const std::uint64_t listed = network.edge_count();
  if (raw.edge_columns.empty() && !count_rows) {
    network.out.ends = sorted_arcs<NodeId>(raw, network.out.offsets, control);
    drop_repeated_ends(network.out);
  } else {
    merge_with_columns(raw, count_rows, control, network);
  }
  network.self_loops_dropped = raw.rows.size() - listed;
  network.repeats_merged = listed - network.edge_count();
  raw.rows = std::vector<EdgeRow>();
  if (network.repeats_merged > listed / 8) network.out.ends.shrink_to_fit();
  if (network.directed) network.reversed = transposed(network.out);
  network.labels = std::move(raw.labels);
  network.node_columns = std::move(raw.node_columns);
  return network;
}

void choose_weight(Network& network, std::string_view column, std::string_view where) {
  const std::vector<double>& values = edge_column(network, column, where).values;
  const auto bad = std::find_if(values.begin(), values.end(),
                                [](double value) { return value < 0 || value > 1e300; });
  if (bad != values.end()) {
    refuse("{}: {} has the weight {}; weights count contacts, so make them finite and not negative",
           where, describe_arc(network, static_cast<ArcId>(bad - values.begin())), *bad);
  }
  network.weights = values;
  network.measures->values.clear();
}

Adjacency transposed(const Adjacency& adjacency) {
  Adjacency result{std::vector<ArcId>(adjacency.offsets.size()),
                   std::vector<NodeId>(adjacency.ends.size())};
  for (const NodeId end : adjacency.ends) ++result.offsets[end + 1];
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  std::vector<ArcId> next = result.offsets;
  for (NodeId node = 0; node < adjacency.node_count(); ++node) {
    for (const NodeId end : adjacency[node]) result.ends[next[end]++] = node;
  }
  return result;
}

}  // namespace netspread
