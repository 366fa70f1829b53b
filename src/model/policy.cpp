#include "model/policy.hpp"
#include <algorithm>
#include <bit>

namespace netspread {

std::size_t Policies::shown() const {
  return list.size() - std::ranges::count(list, "", &Policy::name);
}

StatusSet Policies::permanent() const {
  StatusSet kept = ~StatusSet{0};
  for (const Policy& policy : list) {
    if (policy.lifts || policy.lasts || policy.until) kept &= ~(StatusSet{1} << policy.status);
  }
  return kept;
}

const Policy* Policies::self_sustaining() const {
  const StatusSet passing = ~permanent();
  std::array<StatusSet, 32> leads_to{};
  for (std::size_t round = 0; round < statuses.size(); ++round) {
    for (const Policy& policy : list) {
      if (!policy.is_endless() || !holds(passing, policy.status)) continue;
      const StatusSet watched = policy.trigger == Policy::Trigger::condition
                                    ? quantities[policy.when.quantity].nodes.statuses
                                    : policy.on.statuses;
      if (watched == 0) continue;
      leads_to[std::countr_zero(watched)] |=
          StatusSet{1} << policy.status | leads_to[policy.status];
      if ((leads_to[std::countr_zero(watched)] & watched) != 0) return &policy;
    }
  }
  return nullptr;
}

void Policies::add_isolation(NodeSelector selector, double from, double to) {
  // One status for those that end, and one for those that don't.
  if (statuses.size() == status_names.size())
    statuses.insert(statuses.end(), 2, {.blocks_all = true});
  Policy policy{.where = selector.where, .from = from};
  policy.status = static_cast<std::uint8_t>(status_names.size() + (std::isinf(to) ? 1 : 0));
  if (std::isfinite(to)) policy.lasts = {Distribution::uniform(to - from, to - from)};
  aim_at(policy, std::move(selector));
  list.push_back(std::move(policy));
}

void aim_at(Policy& policy, NodeSelector selector) {
  if (selector.kind == NodeSelector::Kind::ranked)
    selector.candidates = selector.best([](NodeId) { return true; });
  selector.scores = {};
  policy.reach =
      selector.kind == NodeSelector::Kind::random ? Policy::Reach::drawn : Policy::Reach::listed;
  policy.selector = std::move(selector);
}

void aim_by_rank(Policy& policy, NodeSelector selector) {
  if (policy.limit != unlimited && policy.order.empty()) policy.order = selector.scores;
  if (!policy.has_filters()) return aim_at(policy, std::move(selector));
  std::ranges::sort(selector.candidates, std::less(),
                    [&](NodeId node) { return std::pair(-selector.scores[node], node); });
  policy.reach = Policy::Reach::ranked;
  policy.selector = std::move(selector);
}

}  // namespace netspread
