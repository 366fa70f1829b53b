#include "infer/stay_law.hpp"

#include <algorithm>
#include <bit>

#include "model/state_graph.hpp"

namespace netspread {
namespace {

bool stays_differ_by_node(const Process& process, State state) {
  const auto branch_differs = [&](State to) {
    return is_branch(to) &&
           std::ranges::any_of(process.branches[to - first_branch],
                               [](const Arrival& each) { return !each.probability.uniform(); });
  };
  bool differs = false;
  for (const InducedTransition& each : process.induced)
    differs |= each.from == state && branch_differs(each.to);
  for (const SpontaneousTransition& each : process.spontaneous)
    differs |= each.from == state && (!each.value.uniform() || branch_differs(each.to));
  for (const Sojourn& each : process.sojourns)
    differs |= each.from == state && (!each.by_node.empty() || branch_differs(each.to));
  return differs;
}

}  // namespace

double arrival_chance(const Process& process, NodeId node, State destination, State state) {
  if (!is_branch(destination)) return destination == state ? 1 : 0;
  const std::vector<Arrival>& arrivals = process.branches[destination - first_branch];
  const auto found = std::ranges::find(arrivals, state, &Arrival::state);
  return found == arrivals.end() ? 0 : found->probability[node];
}

StayLaw::StayLaw(const Process& process, NodeId node, State state)
    : leaving(process.leaving(node, state)), in_steps_(process.time == Time::discrete) {
  const auto sojourn = std::ranges::find(process.sojourns, state, &Sojourn::from);
  if (sojourn != process.sojourns.end()) period = sojourn->period_of(node);
  for (const State to : states_below(process.state_count())) {
    Way way{to, 0, 0, period ? arrival_chance(process, node, sojourn->to, to) : 0};
    for (const InducedTransition& each : process.induced) {
      if (each.from == state)
        way.by_contact = std::max(way.by_contact, arrival_chance(process, node, each.to, to));
    }
    for (const SpontaneousTransition& each : process.spontaneous) {
      if (each.from == state)
        way.spontaneous += each.value[node] * arrival_chance(process, node, each.to, to);
    }
    has_other_exits_ |= way.by_contact + way.spontaneous > 0;
    if (way.by_contact + way.spontaneous + way.by_period > 0) ways.push_back(way);
  }
  if (in_steps_) passing = leaving > 1 - 1e-12 ? 0 : 1 - leaving;
  log_passing_ = !in_steps_ ? -leaving : passing == 0 ? -HUGE_VAL : std::log1p(-leaving);
  if (period && period->is_fixed()) longest = period->mean();
  if (passing == 0) longest = 1;
  if (!in_steps_ && longest < HUGE_VAL) rounding_ = 1e-6 * longest;
}

double StayLaw::outlasts(double age) const {
  if (!period) return 1;
  if (!in_steps_) return period->survival(age + rounding_ * 1e-3);
  const auto steps = static_cast<std::uint32_t>(age);
  if (steps >= 4096) return period->steps_survival(steps);
  while (survival_.size() <= steps)
    survival_.push_back(period->steps_survival(static_cast<std::uint32_t>(survival_.size())));
  return survival_[steps];
}

StayLaw::Ending StayLaw::ending_at(double age) const {
  if (!period) return {};
  if (in_steps_) return {outlasts(age - 1), std::max(outlasts(age - 1) - outlasts(age), 0.0)};
  if (period->is_fixed()) return {age <= longest + rounding_ ? 1.0 : 0, is_longest(age) ? 1.0 : 0};
  return {has_other_exits_ ? period->survival(age) : 0, period->density(age)};
}

double StayLaw::mean_length() const {
  return std::min(period ? period->mean() : HUGE_VAL, leaving > 0 ? 1 / leaving : HUGE_VAL);
}

StayLaws::StayLaws(const Process& process) : laws_(process.state_count()) {
  for (const State state : states_below(laws_.size())) {
    const NodeId count = stays_differ_by_node(process, state) ? process.network->node_count() : 1;
    laws_[state].reserve(count);
    for (NodeId node = 0; node < count; ++node) laws_[state].emplace_back(process, node, state);
  }
}

std::vector<State> last_states_first(const Process& process) {
  const StateGraph graph(process);
  const auto all = states_below(process.state_count());
  std::vector<State> order(all.begin(), all.end());
  std::ranges::stable_sort(order, {},
                           [&](State state) { return std::popcount(graph.reached(only(state))); });
  return order;
}

}  // namespace netspread
