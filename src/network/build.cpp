// A counting sort deals the rows out to their nodes, then each node's few arcs are sorted and
// merged. Time is linear but for those small sorts. Without edge columns the only large arrays are
// the rows and the result; with them, each arc also remembers its row.
#include "network/build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "base/error.hpp"
#include "base/huge_pages.hpp"
#include "base/text.hpp"
#include "network/attributes.hpp"
#include "network/ordered_rows.hpp"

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

using ArcRun = std::span<const TracedArc>;

/// The arcs whose edge is listed once each way, with the same value.
struct Mirrored {
  std::uint64_t arcs = 0;
  std::optional<EdgeRow> exception;

  bool all() const { return !exception; }
};

/// A column's value in each row, and whether only one row of each pair counts.
struct ListedValues {
  std::span<const double> values;  // empty for all ones
  bool mirrored = false;

  double operator[](TracedArc arc) const { return values.empty() ? 1 : values[row_of(arc)]; }
  double total(ArcRun run) const {
    double sum = 0;
    for (const TracedArc arc : mirrored ? run.first(1) : run) sum += (*this)[arc];
    return sum;
  }
};

Mirrored find_mirrored(const RawNetwork& raw, const ArcRuns& runs, std::span<const double> values) {
  Mirrored found;
  runs.for_each([&](ArcRun run) {
    const EdgeRow first = raw.rows[row_of(run[0])];
    if (run.size() == 2 && first.source != raw.rows[row_of(run[1])].source &&
        values[row_of(run[0])] == values[row_of(run[1])]) {
      ++found.arcs;
    } else if (!found.exception) {
      found.exception = first;
    }
  });
  return found;
}

std::string merging_rule(const RawNetwork& raw, const Mirrored& mirrored, ArcId arc_count) {
  if (!mirrored.exception) {
    return "counts once for each edge, as every edge is listed once each way with the same value";
  }
  std::string added = "was added up over the rows of each pair";
  if (mirrored.arcs == 0) return added;
  return fmt::format(
      "{}, which doubled it on {} of {}: those listed once each way with the same value. It would "
      "count once if all were, but the edge {} - {} is not",
      added, readable(static_cast<double>(mirrored.arcs) / 2), counted(arc_count / 2, "edge"),
      quote(raw.labels[mirrored.exception->source]), quote(raw.labels[mirrored.exception->target]));
}

/// Nothing if the network is to have no weights.
std::optional<ListedValues> listed_weights(const RawNetwork& raw, const ArcRuns& runs,
                                           const Merging& merging) {
  if (merging.weight.empty()) return std::nullopt;
  const EdgeColumn* column = find_edge_column(raw.edge_columns, merging.weight);
  if (column == nullptr) return ListedValues{};  // "count"; choose_weight() refuses other names
  return ListedValues{column->values, find_mirrored(raw, runs, column->values).all()};
}

/// A row is w contacts at its own beta: rates add, and chances to escape multiply. Engines take the
/// result once for each unit of the arc's weight, so it is spread over those.
MergedBeta merged_beta(ArcRun run, const ListedValues& betas,
                       const std::optional<ListedValues>& weights) {
  if (run.size() == 1) {
    const double beta = betas[run[0]];
    return {beta < 0 ? NAN : beta, beta};
  }
  double rate = 0, log_escape = 0;
  for (const TracedArc arc : run) {
    const double beta = betas[arc], contacts = weights ? (*weights)[arc] : 1;
    if (beta < 0 || contacts < 0) return {NAN, NAN};
    rate += contacts * beta;
    if (contacts > 0) log_escape += beta > 1 ? NAN : contacts * std::log1p(-beta);
  }
  const double weight = weights ? weights->total(run) : 1;
  if (weight == 0) return {};
  return {rate / weight, -std::expm1(log_escape / weight)};
}

EdgeColumn merged_column(const std::string& name, const ListedValues& listed,
                         const std::optional<ListedValues>& weights, const ArcRuns& runs,
                         ArcId arc_count) {
  const bool combines = arc_count < runs.arcs.size() && !listed.mirrored;
  EdgeColumn column{name};
  column.values.reserve(arc_count);
  if (combines) column.merged.reserve(arc_count);
  runs.for_each([&](ArcRun run) {
    column.values.push_back(listed.total(run));
    if (combines) column.merged.push_back(merged_beta(run, listed, weights));
  });
  return column;
}

void merge_with_columns(RawNetwork& raw, bool count_rows, const Merging& merging,
                        const Control& control, Network& network) {
  const ArcRuns runs{network.out.offsets,
                     sorted_arcs<TracedArc>(raw, network.out.offsets, control)};
  network.out.ends = on_huge_pages<NodeId>(runs.arcs.size());
  std::transform(runs.arcs.begin(), runs.arcs.end(), network.out.ends.begin(), end_of);
  drop_repeated_ends(network.out);
  const ArcId arc_count = network.out.arc_count();
  const auto weights = listed_weights(raw, runs, merging);
  for (EdgeColumn& listed : raw.edge_columns) {
    control.check();
    const Mirrored mirrored = find_mirrored(raw, runs, listed.values);
    if (merging.explain && arc_count < runs.arcs.size()) {
      merging.explain(listed.name, merging_rule(raw, mirrored, arc_count));
    }
    network.edge_columns.push_back(
        merged_column(listed.name, {listed.values, mirrored.all()}, weights, runs, arc_count));
    if (!weights || weights->values.data() != listed.values.data()) listed = {};
  }
  raw.edge_columns.clear();
  if (!count_rows) return;
  EdgeColumn counts{"count"};
  counts.values.reserve(arc_count);
  runs.for_each([&](ArcRun run) { counts.values.push_back(static_cast<double>(run.size())); });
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

Network build_network(RawNetwork raw, const Control& control, const Merging& merging) {
  check_raw_network(raw);
  bool count_rows = merging.count_rows;
  for (const EdgeColumn& column : raw.edge_columns) count_rows &= lower(column.name) != "count";
  Network network;
  network.directed = raw.directed;
  const bool plain = raw.edge_columns.empty() && !count_rows;
  const std::size_t rows = raw.rows.size();
  if (plain && !raw.directed && rows > 0 && are_in_order_of_targets(raw.rows)) {
    network.out =
        arcs_of_ordered_rows(std::move(raw.rows), static_cast<NodeId>(raw.labels.size()), control);
  } else {
    network.out.offsets = listed_offsets(raw, control);
    if (plain) network.out.ends = sorted_arcs<NodeId>(raw, network.out.offsets, control);
  }
  const std::uint64_t listed = network.edge_count();
  plain ? drop_repeated_ends(network.out)
        : merge_with_columns(raw, count_rows, merging, control, network);
  network.self_loops_dropped = rows - listed;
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
  network.measures = std::make_unique<MeasureCache>();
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

RawNetwork numbered_network(NodeId count, std::vector<EdgeRow> rows) {
  return {.labels = numbered_labels(count), .rows = std::move(rows)};
}

}  // namespace netspread
