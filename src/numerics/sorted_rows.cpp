#include "numerics/sorted_rows.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "numerics/sparse_matrix.hpp"

namespace netspread {

SortedRows::SortedRows(const Adjacency& rows, std::span<const double> values)
    : order_(rows.node_count()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_sort(order_.begin(), order_.end(),
                   [&](NodeId a, NodeId b) { return rows.degree(a) > rows.degree(b); });
  const bool alike =
      std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) == values.end();
  if (alike && !values.empty()) factor_ = values[0];
  sorted_.ends.reserve(rows.arc_count());
  values_.reserve(alike ? 0 : values.size());
  for (const NodeId row : order_) {
    sorted_.ends.insert(sorted_.ends.end(), rows[row].begin(), rows[row].end());
    sorted_.offsets.push_back(static_cast<ArcId>(sorted_.ends.size()));
    if (alike) continue;
    const auto own = values.subspan(rows.offsets[row], rows.degree(row));
    values_.insert(values_.end(), own.begin(), own.end());
  }
}

/// Four sums at once, as each addition would otherwise wait for the one before.
template <typename Term>
void SortedRows::add_up(NodeId first, NodeId last, Term term, std::span<const double> row_scale,
                        double* y) const {
  const ArcId* offsets = sorted_.offsets.data();
  const NodeId* order = order_.data();
  const double common = factor_;
  for (NodeId place = first; place < last; ++place) {
    std::size_t arc = offsets[place];
    const double factor = row_scale.empty() ? common : common * row_scale[order[place]];
    const std::size_t end = factor == 0 ? arc : offsets[place + 1];
    double a = 0, b = 0, c = 0, d = 0;
    for (; arc + 4 <= end; arc += 4) {
      a += term(arc);
      b += term(arc + 1);
      c += term(arc + 2);
      d += term(arc + 3);
    }
    for (; arc < end; ++arc) a += term(arc);
    y[order[place]] = factor * ((a + b) + (c + d));
  }
}

void SortedRows::multiply(const double* x, double* y, std::span<const double> row_scale) const {
  const NodeId* ends = sorted_.ends.data();
  const double* values = values_.data();
  for_row_ranges(sorted_, [&](NodeId first, NodeId last) {
    if (values_.empty()) {
      add_up(
          first, last, [=](std::size_t arc) { return x[ends[arc]]; }, row_scale, y);
    } else {
      add_up(
          first, last, [=](std::size_t arc) { return values[arc] * x[ends[arc]]; }, row_scale, y);
    }
  });
}

}  // namespace netspread
