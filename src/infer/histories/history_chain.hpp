// One Markov chain of histories: Gibbs steps on each node's course, swaps of the starts, and
// stretches of subtrees.
#pragma once

#include "infer/histories/first_history.hpp"
#include "infer/histories/subtree_stretcher.hpp"

namespace netspread {

class HistoryChain {
 public:
  /// The plan, the evidence and the control must outlive it.
  HistoryChain(const Plan& plan, const Evidence& evidence, const Random& stream,
               const Control& control);
  HistoryChain(const HistoryChain&) = delete;
  HistoryChain& operator=(const HistoryChain&) = delete;

  /// Takes up the plan's present values.
  void rebind();

  /// Looks for a history without orphans. Returns one that is left, or else no_node.
  NodeId start();

  /// Goes on to the next history without orphans, which may be the same.
  void step();

  /// Makes the orphans' weight as high as it can be while few sweeps end with any.
  void tune();

  const History& history() const { return history_; }
  const HistoryRates& rates() const { return rates_; }
  double work() const { return sampler_.work + (stretcher_ ? stretcher_->work : 0); }

  Random random;

 private:
  NodeId find_orphan() const;
  void sweep();
  void swap_starts();
  void swap_start(std::size_t draw);
  NodeId propose_start(NodeId start, std::size_t draw, double& odds);
  void swap_roles(std::size_t first, std::size_t second);
  double prior_odds(std::size_t draw, NodeId old_start, NodeId new_start, std::size_t end) const;
  double highest_orphan_weight() const;

  const Plan& plan_;
  const Evidence& evidence_;
  const Control& control_;
  HistoryRates rates_;
  History history_, last_valid_;
  CourseSampler sampler_;
  std::optional<SubtreeStretcher> stretcher_;
  std::vector<std::vector<NodeId>> candidates_;  // of each draw, the movable ones
  std::vector<Visit> spare_;
  double steps_ = 0, sweeps_ = 0;  // since it was last tuned
};

}  // namespace netspread
