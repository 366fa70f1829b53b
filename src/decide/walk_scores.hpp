#pragma once

#include <span>
#include <vector>

#include "theory/threshold/next_generation.hpp"

namespace netspread {

/// Tells how much each node matters to r0, at the cost of a few products with the matrix.
class WalkScores {
 public:
  static constexpr int steps = 8;

  WalkScores(const NextGeneration& generation, NodeId nodes);

  /// `removed` has each node's chance of being immune. One that surely is gets the score that it
  /// would have if it were not.
  const std::vector<double>& update(std::span<const double> removed, const Control& control);

  /// Roughly in proportion to r0, as of the last update.
  double growth() const { return growth_; }
  /// Of one product with the matrix, in entries.
  double product_cost() const { return matrix_.rows->arc_count() + 10.0 * matrix_.size(); }

 private:
  void find_live_rows(std::span<const double> removed, const Control& control);
  std::vector<double> walk(const SparseMatrix& matrix, std::vector<double>& vector,
                           const Control& control);

  const NextGeneration& generation_;
  std::vector<double> unused_scale_;
  SparseMatrix matrix_;
  StoredMatrix transposed_;   // unless swapping the scales will do
  std::vector<double> live_;  // for each row: its chance of being susceptible, if it is on a cycle
  std::vector<double> right_, left_, scores_, scratch_;
  double growth_ = 0;
};

}  // namespace netspread
