#include "simulate/major.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace netspread {

OptionList major_options() {
  return {{"major", OptionKind::value, "N|P%",
           "The size from which an outbreak is major. Default: the starts and 5% of the rest"}};
}

NodeId read_major_threshold(const Plan& plan, Job& job) {
  if (const auto text = job.text("major")) {
    return static_cast<NodeId>(parse_count_or_share(*text, "--major", plan.network().node_count()));
  }
  const std::vector<NodeId> counts = plan.starts.counts(plan.state_count());
  NodeId infected = 0;
  for (const State state : states_below(counts.size())) {
    if (plan.process.model.infected(state)) infected += counts[state];
  }
  return infected + std::max<NodeId>((counts[0] + 19) / 20, 1);
}

MajorOutbreaks find_major_outbreaks(const Outcomes& outcomes, NodeId threshold) {
  std::vector<double> sizes;
  for (const Outcomes::Row& row : outcomes.rows) {
    if (row.ever_infected >= threshold) sizes.push_back(row.ever_infected);
  }
  const auto count = static_cast<double>(sizes.size());
  const auto runs = static_cast<double>(outcomes.rows.size());
  return {threshold, count / runs, chance_interval(count, runs), spread_of(std::move(sizes))};
}

}  // namespace netspread
