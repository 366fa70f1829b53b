#include "numerics/sparse_matrix.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "numerics/sorted_rows.hpp"

namespace netspread {
namespace {

/// Two sums at once, as each addition would otherwise wait for the one before.
template <typename Term>
double sum_over_arcs(ArcId arc, ArcId last, Term term) {
  double even = 0, odd = 0;
  for (; arc + 1 < last; arc += 2) {
    even += term(arc);
    odd += term(arc + 1);
  }
  return even + (arc < last ? odd + term(arc) : odd);
}

class BlockSearch {
 public:
  explicit BlockSearch(const SparseMatrix& matrix)
      : matrix_(matrix), low_(matrix.size()), blocks_{std::vector(matrix.size(), open), {}} {}

  StrongBlocks run(const Control& control) {
    for (NodeId root = 0; root < matrix_.size(); ++root) {
      if (low_[root] == 0) enter(root);
      while (!path_.empty()) {
        control.check();
        if (!descend()) leave();
      }
    }
    return std::move(blocks_);
  }

 private:
  static constexpr NodeId open = std::numeric_limits<NodeId>::max();

  struct Visit {
    NodeId row;
    NodeId order;
    ArcId next;
  };

  void enter(NodeId row) {
    low_[row] = ++entered_;
    path_.push_back({row, entered_, matrix_.rows->offsets[row]});
    waiting_.push_back(row);
  }

  /// An arc that leads to a new row is looked at again when the search comes back.
  bool descend() {
    const NodeId row = path_.back().row;
    for (ArcId& arc = path_.back().next; arc < matrix_.rows->offsets[row + 1]; ++arc) {
      const NodeId column = matrix_.rows->ends[arc];
      if (matrix_.entry(row, arc) == 0) continue;
      if (low_[column] == 0) {
        enter(column);
        return true;
      }
      if (blocks_.of_row[column] == open) low_[row] = std::min(low_[row], low_[column]);
    }
    return false;
  }

  void leave() {
    const Visit visit = path_.back();
    path_.pop_back();
    if (low_[visit.row] != visit.order) return;
    Adjacency& members = blocks_.members;
    do {
      blocks_.of_row[waiting_.back()] = members.node_count();
      members.ends.push_back(waiting_.back());
      waiting_.pop_back();
    } while (members.ends.back() != visit.row);
    std::sort(members.ends.begin() + members.offsets.back(), members.ends.end());
    members.offsets.push_back(static_cast<ArcId>(members.ends.size()));
  }

  const SparseMatrix& matrix_;
  std::vector<NodeId> low_;  // 0 until a row is entered
  StrongBlocks blocks_;
  std::vector<Visit> path_;
  std::vector<NodeId> waiting_;
  NodeId entered_ = 0;
};

}  // namespace

void for_row_ranges(const Adjacency& rows, const std::function<void(NodeId, NodeId)>& body) {
  constexpr std::size_t arcs_in_range = 1 << 18;
  const std::size_t ranges = rows.arc_count() / arcs_in_range;
  if (ranges < 2) return body(0, rows.node_count());
  const auto first_row = [&](std::size_t range) {
    if (range == ranges) return rows.node_count();
    const auto found =
        std::lower_bound(rows.offsets.begin(), rows.offsets.end(), range * arcs_in_range);
    return static_cast<NodeId>(found - rows.offsets.begin());
  };
  parallel_for(ranges, [&](std::size_t range, std::size_t) {
    body(first_row(range), first_row(range + 1));
  });
}

void SparseMatrix::multiply(const double* x, double* y, std::vector<double>& scratch) const {
  const double* source = x;
  if (!column_scale.empty()) {
    scratch.resize(column_scale.size());
    for (std::size_t i = 0; i < scratch.size(); ++i) scratch[i] = column_scale[i] * x[i];
    source = scratch.data();
  }
  if (sorted != nullptr && diagonal.empty()) return sorted->multiply(source, y, row_scale);
  const NodeId* ends = rows->ends.data();
  const auto plain = [=](ArcId arc) { return source[ends[arc]]; };
  const auto valued = [=, of = values.data()](ArcId arc) { return of[arc] * source[ends[arc]]; };
  for_row_ranges(*rows, [&](NodeId first, NodeId last) {
    for (NodeId row = first; row < last; ++row) {
      const ArcId begin = rows->offsets[row], end = rows->offsets[row + 1];
      double sum =
          values.empty() ? sum_over_arcs(begin, end, plain) : sum_over_arcs(begin, end, valued);
      if (!row_scale.empty()) sum *= row_scale[row];
      y[row] = diagonal.empty() ? sum : sum + diagonal[row] * x[row];
    }
  });
}

void StoredMatrix::end_row() {
  if (rows.ends.size() > std::numeric_limits<ArcId>::max()) {
    refuse(
        "this model on this network needs a matrix of over 4 billion entries; use a smaller one");
  }
  rows.offsets.push_back(static_cast<ArcId>(rows.ends.size()));
}

StoredMatrix transposed(const SparseMatrix& matrix) {
  const Adjacency& rows = *matrix.rows;
  StoredMatrix turned;
  std::vector<ArcId>& offsets = turned.rows.offsets;
  offsets.assign(rows.offsets.size(), 0);
  for (const NodeId column : rows.ends) ++offsets[column + 1];
  for (std::size_t row = 0; row < matrix.diagonal.size(); ++row) ++offsets[row + 1];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  turned.rows.ends.resize(offsets.back());
  turned.values.resize(offsets.back());
  std::vector<ArcId> next = offsets;
  const auto place = [&](NodeId row, NodeId column, double value) {
    turned.rows.ends[next[column]] = row;
    turned.values[next[column]++] = value;
  };
  for (NodeId row = 0; row < matrix.size(); ++row) {
    if (!matrix.diagonal.empty()) place(row, row, matrix.diagonal[row]);
    for (ArcId arc = rows.offsets[row]; arc < rows.offsets[row + 1]; ++arc) {
      place(row, rows.ends[arc], matrix.entry(row, arc));
    }
  }
  return turned;
}

StrongBlocks strong_blocks(const SparseMatrix& matrix, const Control& control) {
  return BlockSearch(matrix).run(control);
}

}  // namespace netspread
