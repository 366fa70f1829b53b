// How often each node was a source, a case and in each state, and whether chains agree on that.
#pragma once

#include "infer/histories/history.hpp"

namespace netspread {

/// Counts over some histories, for the movable nodes.
class NodeTally {
 public:
  /// A node's figures: these two, and then each state at the end.
  enum : std::size_t { source, ever_infected, first_state };

  NodeTally(std::size_t nodes, std::size_t states)
      : width_(first_state + states), counts_(nodes * width_) {}

  void add(const History& history, std::span<const NodeId> movable, const Model& model);
  void merge(const NodeTally& other);

  std::size_t size() const { return counts_.size() / width_; }
  std::size_t width() const { return width_; }
  double share(std::size_t place, std::size_t figure) const {
    return counts_[place * width_ + figure] / histories_;
  }

 private:
  std::size_t width_;
  std::vector<std::uint32_t> counts_;
  double histories_ = 0;
};

/// From the spread between the halves of the chains.
struct NodeAgreement {
  /// Of the figures from `first` to before `end`.
  NodeAgreement(std::span<const NodeTally> halves, std::size_t first, std::size_t end);

  double total = 0;        // of all the chances
  double ess = HUGE_VAL;   // over all nodes together
  double worst_error = 0;  // the highest standard error of any one chance
};

}  // namespace netspread
