#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "base/random.hpp"
#include "model/node_selector.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Who is still to have a turn of a line-up, in one run. It is shuffled only as far as it is used.
class Lineup {
 public:
  /// `nodes_return` says that one who is passed over can become eligible later.
  Lineup(const NodeSelector& selector, bool nodes_return)
      : nodes_(selector.candidates), kind_(selector.kind), nodes_return_(nodes_return) {}

  void start() {
    for (; !swaps_.empty(); swaps_.pop_back())
      std::swap(nodes_[swaps_.size() - 1], nodes_[swaps_.back()]);
    passed_.clear();
    used_ = refused_ = 0;
    refused_at_ = 0;
  }

  bool has_more() const { return used_ < nodes_.size() || (nodes_return_ && !passed_.empty()); }

  /// The next that is named; or the best or a random one of those who are eligible now, and have
  /// not had a turn. If there is none, no_node.
  template <typename IsEligible>
  NodeId next(double time, Random& random, IsEligible is_eligible) {
    if (kind_ == NodeSelector::Kind::named) return nodes_[used_++];
    const bool shuffled = kind_ == NodeSelector::Kind::random;
    if (nodes_return_ && std::exchange(refused_at_, time) != time) refused_ = 0;
    for (;; ++refused_) {
      const auto waiting = static_cast<std::uint32_t>(passed_.size() - refused_);
      const auto left = static_cast<std::uint32_t>(waiting + nodes_.size() - used_);
      if (left == 0) return no_node;
      const std::uint32_t place = shuffled && waiting > 0 ? random.below(left) : 0;
      if (place >= waiting) passed_.push_back(shuffled ? draw_unused(random) : nodes_[used_++]);
      const auto turn = passed_.begin() + refused_;
      std::iter_swap(turn, turn + std::min(place, waiting));
      const NodeId node = *turn;
      if (!is_eligible(node)) continue;
      if (shuffled) std::iter_swap(turn, passed_.end() - 1);
      passed_.erase(shuffled ? passed_.end() - 1 : turn);
      return node;
    }
  }

 private:
  NodeId draw_unused(Random& random) {
    swaps_.push_back(used_ + random.below(static_cast<std::uint32_t>(nodes_.size() - used_)));
    std::swap(nodes_[used_], nodes_[swaps_.back()]);
    return nodes_[used_++];
  }

  std::vector<NodeId> nodes_;
  NodeSelector::Kind kind_;
  bool nodes_return_;
  std::vector<std::uint32_t> swaps_;  // to undo the shuffle
  std::uint32_t used_ = 0;
  std::vector<NodeId> passed_;  // used, but not eligible at their turn; in order if ranked
  std::uint32_t refused_ = 0;   // so many of those are known not to be eligible
  double refused_at_ = 0;
};

}  // namespace netspread
