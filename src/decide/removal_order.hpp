#pragma once

#include <span>
#include <vector>

#include "decide/protection.hpp"
#include "decide/walk_scores.hpp"

namespace netspread {

/// The candidates in greedy order, worked out as far as it is asked for. The order does not depend
/// on what is asked.
class RemovalOrder {
 public:
  explicit RemovalOrder(const Protection& problem);

  /// The first `count`, which is at most the number of candidates.
  std::vector<NodeId> first(std::size_t count);

  /// Adds the next few nodes.
  void extend();
  std::size_t size() const { return order_.size(); }
  /// Roughly in proportion to r0 without all the nodes so far.
  double growth() const { return walks_.growth(); }
  double product_cost() const { return walks_.product_cost(); }

 private:
  bool leans_on_batch(NodeId node, const std::vector<bool>& in_batch) const;

  const Protection& problem_;
  WalkScores walks_;
  std::vector<double> removed_;
  const std::vector<double>* scores_;
  std::vector<NodeId> order_, remaining_;
  std::size_t pace_;  // a batch has one node for each `pace_` before it, and one more
};

}  // namespace netspread
