#include "simulate/statistics/major.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"

namespace netspread {
namespace {

/// The cases that interventions bring in before the runs stop.
double imported_cases(const Plan& plan) {
  const double until = plan.until.value_or(HUGE_VAL);
  double cases = 0;
  for (const Intervention& each : plan.interventions) {
    const bool imports =
        each.kind == Intervention::Kind::move && plan.process.model.infected(each.state);
    if (!imports || each.from > until) continue;
    const double share = until >= each.to ? 1 : (until - each.from) / (each.to - each.from);
    cases += std::min<double>(std::floor(share * each.count) + 1, each.count);
  }
  return cases;
}

}  // namespace

NodeId default_major_threshold(const Plan& plan) {
  const std::vector<NodeId> counts = plan.starts.counts(plan.state_count());
  NodeId infected = 0;
  for (const State state : states_below(counts.size())) {
    if (plan.process.model.infected(state)) infected += counts[state];
  }
  const auto imported = static_cast<NodeId>(std::min<double>(imported_cases(plan), counts[0]));
  return infected + imported + std::max<NodeId>((counts[0] - imported + 19) / 20, 1);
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
