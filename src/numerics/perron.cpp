// A matrix R A C with a symmetric A and diagonal R and C has the eigenvalues of the symmetric
// sqrt(RC) A sqrt(RC), and goes to the solver whole. Any other is first split into strongly
// connected blocks (the Frobenius normal form; [Golub2013] has the solvers): its radius is the
// largest of theirs, and its vector is that block's, carried on to the blocks downstream. A few
// dozen products in most cases.
#include "numerics/perron.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/band.hpp"

namespace netspread {
namespace {

double factor_at(std::span<const double> factors, NodeId row) {
  return factors.empty() ? 1 : factors[row];
}

void scale_to_unit_length(std::vector<double>& vector) {
  const double most = vector.empty() ? 0 : *std::max_element(vector.begin(), vector.end());
  if (most == 0) return;
  for (double& value : vector) value /= most;
  const double length =
      std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
  for (double& value : vector) value /= length;
}

/// A guess gets a positive part everywhere, since the lead may have passed to where it is zero.
Perron solve_whole(const SparseMatrix& matrix, std::vector<double> guess, const Control& control) {
  guess.resize(matrix.size());
  scale_to_unit_length(guess);
  for (double& value : guess) value += 1e-3 / std::sqrt(matrix.size());
  std::vector<double> scratch;
  LinearMap map{matrix.size(), matrix.rows->arc_count(), matrix.symmetric,
                [&](const double* x, double* y) { matrix.multiply(x, y, scratch); }};
  const auto band = matrix.symmetric ? narrow_band(*matrix.rows, control) : std::nullopt;
  if (band) {
    map.shortcut = [&](std::vector<double> start, const Control::Phase& phase) {
      return band_vector(matrix, *band, std::move(start), phase);
    };
  }
  return leading_pair(map, std::move(guess), control);
}

Perron solve_symmetric(const SparseMatrix& matrix, std::span<const double> start,
                       const Control& control) {
  std::vector<double> guess(start.begin(), start.end());
  if (matrix.row_scale.empty() && matrix.column_scale.empty()) {
    return solve_whole(matrix, std::move(guess), control);
  }
  std::vector<double> root(matrix.size());
  for (NodeId row = 0; row < matrix.size(); ++row) {
    const double left = factor_at(matrix.row_scale, row);
    root[row] = std::sqrt(left) * std::sqrt(factor_at(matrix.column_scale, row));
    if (!guess.empty()) guess[row] *= left == 0 ? 0 : root[row] / left;
  }
  SparseMatrix balanced = matrix;
  balanced.row_scale = balanced.column_scale = root;
  const Perron found = solve_whole(balanced, std::move(guess), control);
  balanced.row_scale = matrix.row_scale;
  std::vector<double> vector(matrix.size()), scratch;
  balanced.multiply(found.vector.data(), vector.data(), scratch);
  scale_to_unit_length(vector);
  return {found.radius, std::move(vector)};
}

/// All eigenvalues of a lone cycle lie on one circle, which no iteration can tell apart.
Perron solve_cycle(const StoredMatrix& cycle) {
  const NodeId size = cycle.rows.node_count();
  double log_radius = 0;
  for (const double value : cycle.values) log_radius += std::log(value) / size;
  std::vector<double> vector(size);
  for (NodeId row = 0; cycle.rows.ends[row] != 0; row = cycle.rows.ends[row]) {
    vector[cycle.rows.ends[row]] = vector[row] + log_radius - std::log(cycle.values[row]);
  }
  const double most = *std::max_element(vector.begin(), vector.end());
  for (double& value : vector) value = std::exp(value - most);
  scale_to_unit_length(vector);
  return {std::exp(log_radius), std::move(vector)};
}

/// Far from symmetry, a small residual can go with a wrong eigenvalue. It is right if the ratios
/// (M v) / v, which bracket it, agree; or else if the left vector overlaps the right one enough.
void confirm_radius(const SparseMatrix& block, const Perron& right, const Control& control) {
  std::vector<double> product(block.size()), scratch;
  block.multiply(right.vector.data(), product.data(), scratch);
  bool bracketed = true;
  for (NodeId row = 0; row < block.size(); ++row) {
    product[row] = product[row] / right.radius - right.vector[row];
    bracketed = bracketed && std::abs(product[row]) < 1e-8 * right.vector[row];
  }
  if (bracketed) return;
  const Perron left = solve_whole(transposed(block).view(), {}, control);
  const auto along_left = [&](const std::vector<double>& vector) {
    return std::abs(std::inner_product(vector.begin(), vector.end(), left.vector.begin(), 0.0));
  };
  if (along_left(product) > 1e-7 * along_left(right.vector) ||
      std::abs(left.radius - right.radius) > 1e-7 * right.radius) {
    throw NotConverged("the leading eigenvalue");
  }
}

class BlockSolver {
 public:
  BlockSolver(const SparseMatrix& matrix, std::span<const double> start, const Control& control)
      : matrix_(matrix), control_(control), blocks_(strong_blocks(matrix, control)) {
    place_.resize(matrix.size());
    // Of blocks that tie, only the last is sure to have no equal downstream.
    for (NodeId block = blocks_.members.node_count(); block-- > 0;) {
      control.check();
      Perron found = solve_block(block, start);
      if (found.radius <= best_.radius * (1 + tie)) continue;
      best_ = std::move(found);
      leader_ = block;
    }
  }

  double radius() const { return best_.radius; }

  std::vector<double> vector() const {
    std::vector<double> vector(matrix_.size());
    if (best_.radius == 0) return vector;
    const auto rows = blocks_.members[leader_];
    for (NodeId i = 0; i < rows.size(); ++i) vector[rows[i]] = best_.vector[i];
    for (NodeId block = leader_ + 1; block < blocks_.members.node_count(); ++block) {
      if (carry_into(block, vector) > 1e100) scale_to_unit_length(vector);
    }
    scale_to_unit_length(vector);
    return vector;
  }

 private:
  static constexpr double tie = 1e-9;

  /// Gives the radius 0 for a block that can't beat the best so far.
  Perron solve_block(NodeId block, std::span<const double> start) {
    const auto rows = blocks_.members[block];
    for (NodeId i = 0; i < rows.size(); ++i) place_[rows[i]] = i;
    StoredMatrix part;
    double largest_sum = 0;
    for (const NodeId row : rows) {
      if (!matrix_.diagonal.empty() && matrix_.diagonal[row] > 0) {
        part.add(place_[row], matrix_.diagonal[row]);
      }
      for (ArcId arc = matrix_.rows->offsets[row]; arc < matrix_.rows->offsets[row + 1]; ++arc) {
        const NodeId column = matrix_.rows->ends[arc];
        const double value = matrix_.entry(row, arc);
        if (value > 0 && blocks_.of_row[column] == block) part.add(place_[column], value);
      }
      const auto first = part.values.begin() + part.rows.arc_count();
      largest_sum = std::max(largest_sum, std::accumulate(first, part.values.end(), 0.0));
      part.end_row();
    }
    if (largest_sum <= best_.radius * (1 + tie)) return {};
    if (rows.size() == 1) return {largest_sum, {1}};
    if (part.values.size() == rows.size()) return solve_cycle(part);
    std::vector<double> guess;
    for (NodeId i = 0; i < rows.size() && !start.empty(); ++i) guess.push_back(start[rows[i]]);
    Perron found = solve_whole(part.view(), std::move(guess), control_);
    confirm_radius(part.view(), found, control_);
    return found;
  }

  /// Solves radius v = M v on a block of smaller radius, by Gauss-Seidel. Returns its largest
  /// value.
  double carry_into(NodeId block, std::vector<double>& vector) const {
    for (int sweep = 0; sweep < 1'000'000; ++sweep) {
      control_.check();
      double change = 0, most = 0;
      for (const NodeId row : blocks_.members[block]) {
        double sum = matrix_.diagonal.empty() ? 0 : matrix_.diagonal[row] * vector[row];
        for (ArcId arc = matrix_.rows->offsets[row]; arc < matrix_.rows->offsets[row + 1]; ++arc) {
          sum += matrix_.entry(row, arc) * vector[matrix_.rows->ends[arc]];
        }
        sum /= best_.radius;
        change = std::max(change, sum - vector[row]);
        most = std::max(most, vector[row] = sum);
      }
      if (change <= 1e-13 * most) return most;
    }
    throw NotConverged("the leading eigenvector");
  }

  const SparseMatrix& matrix_;
  const Control& control_;
  StrongBlocks blocks_;
  std::vector<NodeId> place_;  // of each row within its block
  Perron best_;
  NodeId leader_ = 0;
};

}  // namespace

Perron perron(const SparseMatrix& matrix, const Control& control, std::span<const double> start) {
  if (matrix.size() == 0) return {};
  const Control::Phase phase(control, eigen_phase);
  if (matrix.symmetric) return solve_symmetric(matrix, start, control);
  const BlockSolver solver(matrix, start, control);
  return {solver.radius(), solver.vector()};
}

double spectral_radius(const SparseMatrix& matrix, const Control& control) {
  if (matrix.symmetric) return perron(matrix, control).radius;
  const Control::Phase phase(control, eigen_phase);
  return BlockSolver(matrix, {}, control).radius();
}

std::vector<double> left_vector(const SparseMatrix& matrix, const Perron& right,
                                const Control& control, std::span<const double> start) {
  if (!matrix.symmetric) return perron(transposed(matrix).view(), control, start).vector;
  if (matrix.row_scale.empty() && matrix.column_scale.empty()) return right.vector;
  SparseMatrix turned = matrix;  // if R A C v = radius v, then C A C v is a left vector
  turned.row_scale = matrix.column_scale;
  std::vector<double> vector(matrix.size()), scratch;
  turned.multiply(right.vector.data(), vector.data(), scratch);
  scale_to_unit_length(vector);
  return vector;
}

}  // namespace netspread
