#include "simulate/statistics/major.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "model/state_graph.hpp"
#include "simulate/statistics/reach.hpp"

namespace netspread {
namespace {

/// By a policy that the clock fires, at most or on average.
double cases_by_clock(const Policy& policy, double until) {
  const NodeSelector& who = policy.selector;
  if (policy.reach == Policy::Reach::lineup) {
    const double share = until >= policy.to ? 1 : (until - policy.from) / (policy.to - policy.from);
    return std::min<double>(std::floor(share * who.count) + 1, who.count);
  }
  const double firings = policy.every == 0
                             ? 1
                             : std::min(std::floor((until - policy.from) / policy.every) + 1,
                                        std::ceil((policy.to - policy.from) / policy.every));
  const auto reached = static_cast<double>(
      policy.reach == Policy::Reach::listed ? who.candidates.size() : who.count);
  const double each = std::min(reached * policy.chance.mean(), static_cast<double>(policy.limit));
  return std::ceil(each * std::min(firings, static_cast<double>(policy.times)));
}

/// The cases that are brought in before the runs stop. Those that an outbreak sets off are its own.
double imported_cases(const Plan& plan) {
  const double until = plan.until.value_or(HUGE_VAL);
  double cases = 0;
  for (const Policy& each : plan.policies.list) {
    if (each.trigger == Policy::Trigger::clock && each.infects(plan.process.model) &&
        each.from <= until)
      cases += cases_by_clock(each, until);
  }
  return cases;
}

/// `out_of_reach` is a number of the nodes that start in the `open` states.
MajorCut major_cut(const Plan& plan, double percent, StateSet open, double out_of_reach) {
  const std::vector<NodeId> counts = plan.starts.counts(plan.state_count());
  NodeId infected = 0, susceptible = 0;
  for (const State state : states_below(counts.size())) {
    if (plan.process.model.infected(state)) infected += counts[state];
    if (contains(open, state)) susceptible += counts[state];
  }
  const auto imported = static_cast<NodeId>(std::min<double>(imported_cases(plan), counts[0]));
  const double others = susceptible - imported - out_of_reach;
  return {infected + imported,
          static_cast<NodeId>(std::max(std::ceil(others * percent / 100 - 1e-9), 1.0))};
}

}  // namespace

MajorCut major_cut_among_all(const Plan& plan, double percent) {
  return major_cut(plan, percent, only(0), 0);
}

MajorCut default_major_cut(const Plan& plan, const Control& control) {
  const StateGraph graph(plan.process);
  StateSet susceptible = only(0);  // or made so by a policy
  for (const Policy& policy : plan.policies.list) {
    for (const auto [from, to] : policy.moves) susceptible |= to == 0 ? only(from) : 0;
  }
  StateSet open = only(0);  // and the states whose immunity wanes
  for (const State state : states_below(plan.state_count())) {
    if (!plan.process.model.infected(state) &&
        (graph.reached_unaided(only(state)) & susceptible) != 0)
      open |= only(state);
  }
  // A policy that makes cases can take them anywhere.
  const bool is_fed =
      graph.is_fed(only(0)) || std::ranges::any_of(plan.policies.list, [&](const Policy& each) {
        return !each.is_intervention() && each.infects(plan.process.model);
      });
  return major_cut(plan, 5, open, is_fed ? 0 : susceptibles_out_of_reach(plan, open, control));
}

MajorOutbreaks find_major_outbreaks(const Outcomes& outcomes, NodeId threshold) {
  std::vector<double> sizes;
  for (const Outcomes::Row& row : outcomes.rows) {
    if (row.ever_infected >= threshold) sizes.push_back(row.ever_infected);
  }
  const auto count = static_cast<double>(sizes.size());
  const auto runs = static_cast<double>(outcomes.rows.size());
  return {threshold, count / runs, wilson_interval(count, runs), statistics_of(std::move(sizes))};
}

}  // namespace netspread
