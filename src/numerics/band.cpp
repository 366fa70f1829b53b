// On a chain or a strip, iteration needs about as many products as the network is long. But in
// breadth-first order its matrix is a narrow band, which factors in linear time. shift I - M has a
// Cholesky factor just if the shift is above the radius, so bisection finds the radius, and inverse
// iteration from just above it the vector.
#include "numerics/band.hpp"

#include <algorithm>
#include <cmath>

namespace netspread {
namespace {

constexpr std::size_t widest_band = 64;
constexpr std::size_t most_band_entries = 64'000'000;
constexpr std::size_t shortest_band_depth = 500;

/// L D L' = shift I - M / scale, where the scale is M's largest row sum.
class BandFactor {
 public:
  BandFactor(const SparseMatrix& matrix, const Band& band, const Control::Phase& phase)
      : matrix_(matrix), band_(band), phase_(phase), entries_(size() * (band.width + 1)) {
    std::vector<double> ones(size(), 1), sums(size()), scratch;
    matrix.multiply(ones.data(), sums.data(), scratch);
    scale_ = std::ranges::max(sums);
  }

  /// Returns whether the shifted matrix is positive definite.
  bool factor(double shift) {
    fill(shift);
    for (std::size_t i = 0; i < size(); ++i) {
      if (i % 4096 == 0) phase_.check();
      const std::size_t first = first_column(i);
      for (std::size_t j = first; j < i; ++j) {
        for (std::size_t k = first; k < j; ++k) at(i, j) -= at(i, k) * at(j, k);
      }
      for (std::size_t j = first; j < i; ++j) {
        const double times_pivot = at(i, j);
        at(i, j) /= at(j, j);
        at(i, i) -= times_pivot * at(i, j);
      }
      if (!(at(i, i) > 0)) return false;
    }
    return true;
  }

  /// In the band's order, and up to a positive factor.
  void solve(std::vector<double>& x) {
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = first_column(i); j < i; ++j) x[i] -= at(i, j) * x[j];
    }
    for (std::size_t i = 0; i < size(); ++i) x[i] /= at(i, i);
    for (std::size_t i = size(); i-- > 0;) {
      for (std::size_t j = first_column(i); j < i; ++j) x[j] -= at(i, j) * x[i];
    }
    const double most = std::ranges::max(x);
    for (double& value : x) value /= most;
  }

 private:
  std::size_t size() const { return band_.place.size(); }
  std::size_t first_column(std::size_t i) const { return i > band_.width ? i - band_.width : 0; }
  double& at(std::size_t i, std::size_t j) { return entries_[(i + 1) * band_.width + j]; }

  void fill(double shift) {
    std::ranges::fill(entries_, 0);
    const Adjacency& rows = *matrix_.rows;
    for (NodeId row = 0; row < size(); ++row) {
      const NodeId i = band_.place[row];
      at(i, i) = shift - (matrix_.diagonal.empty() ? 0 : matrix_.diagonal[row] / scale_);
      for (ArcId arc = rows.offsets[row]; arc < rows.offsets[row + 1]; ++arc) {
        const NodeId j = band_.place[rows.ends[arc]];
        if (j <= i) at(i, j) -= matrix_.entry(row, arc) / scale_;
      }
    }
  }

  const SparseMatrix& matrix_;
  const Band& band_;
  const Control::Phase& phase_;
  std::vector<double> entries_;
  double scale_ = 0;
};

}  // namespace

std::optional<Band> narrow_band(const Adjacency& rows, const Control& control) {
  const NodeId size = rows.node_count();
  if (size < shortest_band_depth) return std::nullopt;
  const std::size_t widest = std::min(widest_band, most_band_entries / size);
  Band band{std::vector<NodeId>(size, size)};
  std::vector<NodeId> order, depths;
  const auto enter = [&](NodeId row, NodeId depth) {
    band.place[row] = static_cast<NodeId>(order.size());
    order.push_back(row);
    depths.push_back(depth);
  };
  for (NodeId next = 0, root = 0; next < size; ++next) {
    control.check();
    if (next == order.size()) {
      while (band.place[root] != size) ++root;
      enter(root, 0);
    }
    for (const NodeId other : rows[order[next]]) {
      if (band.place[other] == size) enter(other, depths[next] + 1);
      if (band.place[other] > next) band.width = std::max(band.width, band.place[other] - next);
      if (band.width > widest) return std::nullopt;
    }
  }
  const std::size_t depth = std::ranges::max(depths);
  if (depth < std::max(shortest_band_depth, std::size_t{band.width} * band.width))
    return std::nullopt;
  return band;
}

std::vector<double> band_vector(const SparseMatrix& matrix, const Band& band,
                                std::vector<double> start, const Control::Phase& phase) {
  constexpr int halvings = 48;
  BandFactor factor(matrix, band, phase);
  double low = 0, high = 1.001;
  for (int halving = 0; halving < halvings; ++halving) {
    phase.reach(1.0 * halving / halvings);
    const double middle = (low + high) / 2;
    (factor.factor(middle) ? high : low) = middle;
  }
  factor.factor(high);
  std::vector<double> x(start.size());
  for (NodeId row = 0; row < x.size(); ++row) x[band.place[row]] = std::abs(start[row]);
  for (int round = 0; round < 4; ++round) factor.solve(x);
  for (NodeId row = 0; row < x.size(); ++row) start[row] = x[band.place[row]];
  return start;
}

}  // namespace netspread
