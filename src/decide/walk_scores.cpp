// A node's score is the weight of the walks that end in it, times that of those that start from it.
// For endless walks this is the product of the two leading eigenvectors, which gives the
// first-order fall in r0 (dynamical importance, [Restrepo2006]). Short walks cost less, and choose
// better: they also see the parts of the network that are next in line, where the eigenvectors are
// zero.
#include "decide/walk_scores.hpp"

#include <cmath>
#include <numeric>

namespace netspread {
namespace {

constexpr double standing_still = 0.25;  // keeps the two sides of a bipartite network in step

/// Returns the length that it had.
double to_unit_length(std::vector<double>& vector) {
  const double length =
      std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
  const double factor = length > 0 ? 1 / length : 0;
  for (double& value : vector) value *= factor;
  return length;
}

}  // namespace

WalkScores::WalkScores(const NextGeneration& generation, NodeId nodes)
    : generation_(generation),
      matrix_(generation.view({}, unused_scale_)),
      live_(matrix_.size()),
      right_(matrix_.size()),
      left_(matrix_.size()),
      scores_(nodes) {
  if (!matrix_.symmetric) transposed_ = transposed(matrix_);
}

void WalkScores::find_live_rows(std::span<const double> removed, const Control& control) {
  for (std::size_t row = 0; row < live_.size(); ++row)
    live_[row] = generation_.row_factor(row, removed[row % removed.size()]);
  if (matrix_.symmetric) return;
  // However many walks cross a node, it adds nothing to r0 unless they can come back.
  std::vector<double> row_scale;
  const StrongBlocks blocks = strong_blocks(generation_.view(removed, row_scale), control);
  for (std::size_t row = 0; row < live_.size(); ++row) {
    if (blocks.members.degree(blocks.of_row[row]) == 1) live_[row] = 0;
  }
}

/// Starts half from the last update's vector and half from everywhere. Returns the last product,
/// which also has values for rows that aren't live.
std::vector<double> WalkScores::walk(const SparseMatrix& matrix, std::vector<double>& vector,
                                     const Control& control) {
  const std::size_t rows = vector.size();
  for (std::size_t row = 0; row < rows; ++row) vector[row] *= live_[row];
  to_unit_length(vector);
  const double even = 1 / std::sqrt(rows);
  for (std::size_t row = 0; row < rows; ++row) vector[row] += even * live_[row];
  std::vector<double> product(rows);
  for (int step = 0; step < steps; ++step) {
    control.check();
    matrix.multiply(vector.data(), product.data(), scratch_);
    double before = 0, after = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      const double kept = live_[row] * product[row];
      before += vector[row] * vector[row];
      after += kept * kept;
    }
    growth_ = after > 0 ? std::sqrt(after / before) : 0;
    if (growth_ == 0) break;
    const double moved = 1 / std::sqrt(after), stayed = standing_still / std::sqrt(before);
    for (std::size_t row = 0; row < rows; ++row) {
      vector[row] = moved * live_[row] * product[row] + stayed * vector[row];
    }
  }
  return product;
}

const std::vector<double>& WalkScores::update(std::span<const double> removed,
                                              const Control& control) {
  find_live_rows(removed, control);
  SparseMatrix turned = matrix_.symmetric ? matrix_ : transposed_.view();
  if (matrix_.symmetric) std::swap(turned.row_scale, turned.column_scale);
  const bool alike = matrix_.symmetric && matrix_.row_scale.empty() && matrix_.column_scale.empty();
  const std::vector<double> from = alike ? std::vector<double>() : walk(turned, left_, control);
  const std::vector<double> into = walk(matrix_, right_, control);
  scores_.assign(scores_.size(), 0);
  for (std::size_t row = 0; row < live_.size(); ++row) {
    const std::size_t node = row % scores_.size();
    const double gain = generation_.is_breakthrough(row) ? -1 : removed[node] == 1 ? 1 : live_[row];
    scores_[node] += gain * into[row] * (alike ? into : from)[row];
  }
  return scores_;
}

}  // namespace netspread
