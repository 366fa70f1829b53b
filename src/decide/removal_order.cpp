// Removes the nodes of highest walk score, and scores again. The first go one at a time and later
// ones in growing batches, so the number of rounds is logarithmic in the number removed. A round
// costs a few passes over the network.
#include "decide/removal_order.hpp"

#include <algorithm>

#include "decide/baselines.hpp"

namespace netspread {

RemovalOrder::RemovalOrder(const Protection& problem)
    : problem_(problem),
      walks_(problem.generation, problem.network.node_count()),
      removed_(problem.immune_already),
      scores_(&walks_.update(removed_, problem.control)),
      remaining_(problem.candidates),
      pace_(static_cast<std::size_t>(std::clamp(6e7 / walks_.product_cost(), 8.0, 200.0))) {}

std::vector<NodeId> RemovalOrder::first(std::size_t count) {
  while (order_.size() < count) extend();
  return {order_.data(), order_.data() + count};
}

/// Whether a tenth of its neighbours are going in this batch, which makes its score out of date.
bool RemovalOrder::leans_on_batch(NodeId node, const std::vector<bool>& in_batch) const {
  std::size_t going = 0, staying = 0;
  for (const Adjacency* side : {&problem_.network.out, &problem_.network.in()}) {
    for (const NodeId other : (*side)[node]) {
      going += in_batch[other] ? 1 : 0;
      staying += removed_[other] < 1 ? 1 : 0;
    }
  }
  return 9 * going > staying;
}

void RemovalOrder::extend() {
  if (growth() == 0) {  // r0 can fall no further, but hubs still shield the most.
    const Adjacency& out = problem_.network.out;
    std::ranges::stable_sort(remaining_, std::greater(),
                             [&](NodeId node) { return out.degree(node); });
    order_.insert(order_.end(), remaining_.begin(), remaining_.end());
    remaining_.clear();
    return;
  }
  const std::size_t batch = 1 + order_.size() / pace_, end = order_.size() + batch;
  std::vector<bool> in_batch(removed_.size());
  for (const NodeId node : highest_scoring(remaining_, *scores_, 2 * batch)) {
    if (order_.size() == end) break;
    if (leans_on_batch(node, in_batch)) continue;
    in_batch[node] = true;
    removed_[node] = 1;
    order_.push_back(node);
  }
  std::erase_if(remaining_, [&](NodeId node) { return in_batch[node]; });
  scores_ = &walks_.update(removed_, problem_.control);
}

}  // namespace netspread
