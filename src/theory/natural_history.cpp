// Mean times in the states of an absorbing chain, by eliminating states one at a time
// [Grassmann1985]. It never subtracts, so a state that is never left shows as an exact zero. Cubic
// in the number of states, for each node.
#include "theory/natural_history.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "theory/arrivals.hpp"

namespace netspread {

NaturalHistory::NaturalHistory(const Process& process)
    : process_(process), periods_(process.state_count()) {
  for (const Sojourn& sojourn : process.sojourns) {
    Periods& periods = periods_[sojourn.from].emplace(Periods{{process, sojourn}});
    for (const Distribution& law : periods.distinct.laws)
      periods.laws.emplace_back(law, process.time);
  }
}

bool NaturalHistory::uniform() const {
  for (const std::vector<Arrival>& branch : process_.branches) {
    if (!std::ranges::all_of(branch, &NodeValues::uniform, &Arrival::probability)) return false;
  }
  for (const Sojourn& sojourn : process_.sojourns) {
    if (!sojourn.by_node.empty()) return false;
  }
  return std::all_of(
      process_.spontaneous.begin(), process_.spontaneous.end(),
      [](const SpontaneousTransition& transition) { return transition.value.uniform(); });
}

double NaturalHistory::mean_sojourn(NodeId node, State state, double also) const {
  double total = process_.leaving(node, state);
  total += process_.time == Time::discrete ? also * (1 - total) : also;
  if (periods_[state]) return periods_[state]->of(node).mean_sojourn(total);
  return total > 0 ? 1 / total : HUGE_VAL;
}

/// A node that comes to `stop` spends a time of 1 there, and goes no further.
std::vector<double> NaturalHistory::times_of(NodeId node, State entry,
                                             std::optional<State> stop) const {
  const std::size_t count = process_.state_count();
  std::array<std::array<double, max_states>, max_states> rate;
  for (std::size_t from = 0; from < count; ++from) std::fill_n(rate[from].begin(), count, 0.0);
  const auto add = [&](State from, State to, double value) {
    for_each_arrival(process_, to, node,
                     [&](State state, double share) { rate[from][state] += share * value; });
  };
  for (const SpontaneousTransition& transition : process_.spontaneous)
    add(transition.from, transition.to, transition.value[node]);
  for (const Sojourn& sojourn : process_.sojourns) {
    add(sojourn.from, sojourn.to,
        periods_[sojourn.from]->of(node).outlasts(process_.leaving(node, sojourn.from)) /
            mean_sojourn(node, sojourn.from));
  }
  if (stop) rate[*stop] = {1};

  std::vector<double> time(count);  // at first, what flows into each state
  for_each_arrival(process_, entry, node, [&](State state, double share) { time[state] = share; });
  const auto outflow = [&](std::size_t state) {
    return std::accumulate(rate[state].begin(), rate[state].begin() + state, 0.0);
  };
  for (std::size_t last = count - 1; last > 0; --last) {
    const double out = outflow(last);
    for (std::size_t to = 0; to < last; ++to) {
      const double share = out > 0 ? rate[last][to] / out : static_cast<double>(to == 0);
      time[to] += time[last] * share;
      for (std::size_t from = 1; from < last; ++from) rate[from][to] += rate[from][last] * share;
    }
  }
  time[0] = 0;
  for (std::size_t state = 1; state < count; ++state) {
    for (std::size_t from = 1; from < state; ++from) {
      if (rate[from][state] > 0) time[state] += time[from] * rate[from][state];
    }
    if (time[state] > 0) time[state] = outflow(state) > 0 ? time[state] / outflow(state) : HUGE_VAL;
  }
  return time;
}

std::vector<NodeValues> NaturalHistory::times(State entry) const {
  std::vector each(process_.state_count(), std::vector<double>(distinct_nodes()));
  for (NodeId node = 0; node < each[0].size(); ++node) {
    const std::vector<double> time = times_of(node, entry, std::nullopt);
    for (std::size_t state = 0; state < time.size(); ++state) each[state][node] = time[state];
  }
  std::vector<NodeValues> values;
  values.reserve(each.size());
  for (std::vector<double>& of_state : each) values.emplace_back(std::move(of_state));
  return values;
}

NodeValues NaturalHistory::chance_to_reach(State entry, State state) const {
  std::vector<double> each(distinct_nodes());
  for (NodeId node = 0; node < each.size(); ++node)
    each[node] = times_of(node, entry, state)[state];
  return NodeValues(std::move(each));
}

}  // namespace netspread
