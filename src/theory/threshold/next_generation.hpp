// The spectral r0 of any compartment model.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "model/process.hpp"
#include "numerics/sorted_rows.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/threshold/immune_sets.hpp"
#include "theory/threshold/invasion.hpp"

namespace netspread {

/// Both vectors have a value for each node, length 1 and no negative entry; or are all zeros if r0
/// is 0. Removing node i lowers r0 by a share of about left[i] right[i] / (left . right), and by
/// twice that on an undirected network.
struct SpectralR0 {
  double r0 = 0;  // infinite if infection can come back to a node that stays infectious for ever
  std::vector<double> right;  // where the cases are, early in an outbreak
  std::vector<double> left;   // how much a case there adds to later generations
};

/// The matrix whose entry (i, j) is how often a case at j infects i while everyone is susceptible:
/// K times the mean infectious time of j. Build it once, and solve it as often as needed, from any
/// thread.
class NextGeneration {
 public:
  explicit NextGeneration(const Invasion& invasion);

  /// Makes a copy of the matrix that pays if there are to be thousands of products.
  void sort_rows();

  /// `immune` is empty, or has 1 for each immune node and 0 for the others. `near` is the answer to
  /// a similar question, to start from. Throws NotConverged.
  SpectralR0 solve(const Control& control, std::span<const double> immune = {},
                   const SpectralR0* near = nullptr) const;

  /// The same without the vectors, which is less work on a directed network.
  double r0(const Control& control, std::span<const double> immune = {}) const;

  /// The mean over the sets, with the nodes `also` immune.
  double mean_r0(const Control& control, const ImmuneSets& sets,
                 std::span<const NodeId> also = {}) const;

  /// The cases that a case at a random node causes, where an infinite time stands as 1.
  double mean_offspring(std::span<const double> immune) const;

  /// Whether some nodes stay infectious for ever.
  bool has_endless_cases() const { return !endless_.empty(); }

  /// Whether a row stands for its node's infection while it is immune.
  bool is_breakthrough(std::size_t row) const { return row >= first_breakthrough_; }

  /// The factor on a row, given its node's share of immunity.
  double row_factor(std::size_t row, double immune) const {
    return is_breakthrough(row) ? immune : 1 - immune * (1 - leak_);
  }

  /// c, if the matrix is c times the network's weighted adjacency matrix.
  std::optional<double> multiple_of_adjacency() const { return multiple_of_adjacency_; }

  /// The matrix is factor() times this. Row r belongs to node r % nodes. It may point into
  /// `row_scale`.
  SparseMatrix view(std::span<const double> immune, std::vector<double>& row_scale) const;
  double factor() const { return single_ ? single_->factor : 1; }

 private:
  NodeValues finite_times(const NodeValues& times, std::size_t entry);
  void stack(const Invasion& invasion);
  double r0_from(double radius, const SparseMatrix& matrix, const Control& control) const;

  NodeId nodes_;
  double leak_;
  std::size_t first_breakthrough_ = SIZE_MAX;
  std::optional<ContactMatrix> single_;
  StoredMatrix stacked_;         // for several contacts: a row for each kind of case and node
  std::vector<NodeId> endless_;  // columns whose infectious time is infinite, and stands as 1
  std::optional<double> multiple_of_adjacency_;
  std::optional<SortedRows> sorted_;
};

}  // namespace netspread
