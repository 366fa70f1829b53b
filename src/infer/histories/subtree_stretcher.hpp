// Moves a case and all that descend from it together, by stretching their times about the end of
// observation. Alone, a case with many offspring could hardly move before the first of them.
#pragma once

#include "infer/histories/history.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

class SubtreeStretcher {
 public:
  /// All must outlive it.
  SubtreeStretcher(History& history, const HistoryRates& rates, const Evidence& evidence,
                   Random& random)
      : history_(history), rates_(rates), evidence_(evidence), random_(random) {}

  /// Whether times can be stretched: they are continuous, no period is fixed, contacts are always
  /// on, and they only move nodes out of the first state.
  static bool serves(const Plan& plan);

  /// Draws who infected whom, and makes Metropolis steps given that. There may be no orphans.
  void run();

  double work = 0;  // as in CourseSampler

 private:
  struct Case {
    const Link* cause = nullptr;  // none for a start, or a case from outside
    NodeId first_child = no_node, next_sibling = no_node;
    NodeId size = 1;  // of its subtree
    bool is_moving = false;
  };

  void draw_tree();
  void try_stretch(NodeId root);
  double log_weight_of(NodeId node) const;
  double log_weight() const;

  History& history_;
  const HistoryRates& rates_;
  const Evidence& evidence_;
  Random& random_;
  std::vector<Case> cases_;
  std::vector<NodeId> infected_;  // after time 0, the latest first
  std::vector<NodeId> moving_;
  std::vector<Visit> before_;
};

}  // namespace netspread
