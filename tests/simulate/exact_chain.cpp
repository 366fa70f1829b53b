#include "simulate/exact_chain.hpp"

#include <array>
#include <bit>
#include <cstring>

namespace netspread::test {
namespace {

struct History {
  std::array<State, 8> states{};
  std::array<std::uint8_t, 8> ages{};
  std::uint8_t ever = 0;
  std::uint8_t peak = 0;
  std::uint8_t peak_time = 0;
  std::uint8_t end_time = 0;

  bool operator<(const History& other) const {
    return std::memcmp(this, &other, sizeof(History)) < 0;
  }
};
using Histories = std::map<History, double>;

struct Attempt {
  double chance;
  State to;
};

std::vector<Attempt> attempts_on(NodeId node, const History& now, const Process& process) {
  std::vector<Attempt> attempts;
  for (const InducedTransition& transition : split_by_layer(process)) {
    const Network& network = *transition.network;
    network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
      if (target != node || transition.from != now.states[node] ||
          transition.inducer != now.states[source])
        return;
      const double weight = network.weights.empty() ? 1 : network.weights[arc];
      attempts.push_back(
          {1 - std::pow(1 - transition.strength(source, node, arc), weight), transition.to});
    });
  }
  return attempts;
}

/// The chance of each state that the node can have after the step.
std::vector<double> next_of(NodeId node, const History& now, const Process& process) {
  std::vector<double> next(process.state_count());
  const std::vector<Attempt> attempts = attempts_on(node, now, process);
  double untouched = 0;
  for (unsigned successes = 0; successes < 1U << attempts.size(); ++successes) {
    double chance = 1;
    for (std::size_t i = 0; i < attempts.size(); ++i) {
      chance *= ((successes >> i) & 1) != 0 ? attempts[i].chance : 1 - attempts[i].chance;
    }
    if (successes == 0) untouched = chance;
    for (std::size_t i = 0; i < attempts.size(); ++i) {
      if (((successes >> i) & 1) != 0) next[attempts[i].to] += chance / std::popcount(successes);
    }
  }
  double remains = untouched;
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (transition.from != now.states[node]) continue;
    next[transition.to] += untouched * transition.value[node];
    remains -= untouched * transition.value[node];
  }
  for (const Sojourn& sojourn : process.sojourns) {
    if (sojourn.from != now.states[node]) continue;
    const std::uint32_t age = now.ages[node];
    const double goes_on =
        sojourn.period.steps_survival(age + 1) / sojourn.period.steps_survival(age);
    next[sojourn.to] += remains * (1 - goes_on);
    remains *= goes_on;
  }
  next[now.states[node]] += remains;
  return next;
}

bool is_timed(State state, const Process& process) {
  return std::any_of(process.sojourns.begin(), process.sojourns.end(),
                     [&](const Sojourn& sojourn) { return sojourn.from == state; });
}

void observe(History& history, int step, const Process& process) {
  std::uint8_t infectious = 0;
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    if (process.model.infected(history.states[node]))
      history.ever |= static_cast<std::uint8_t>(1U << node);
    if (process.model.infectious(history.states[node])) ++infectious;
  }
  if (infectious <= history.peak) return;
  history.peak = infectious;
  history.peak_time = static_cast<std::uint8_t>(step);
}

void branch(const History& now, double chance, int step, const Process& process, Histories& after) {
  std::vector<std::pair<History, double>> partial = {{now, chance}};
  bool can_change = false;
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    const std::vector<double> next = next_of(node, now, process);
    const bool timed = is_timed(now.states[node], process);
    can_change |= timed || next[now.states[node]] < 1;
    std::vector<std::pair<History, double>> longer;
    for (const State state : states_below(next.size())) {
      if (next[state] < 1e-14) continue;
      for (auto [history, so_far] : partial) {
        history.states[node] = state;
        history.ages[node] = timed && state == now.states[node] ? now.ages[node] + 1 : 0;
        longer.emplace_back(history, so_far * next[state]);
      }
    }
    partial = std::move(longer);
  }
  for (auto& [history, total] : partial) {
    if (can_change) history.end_time = static_cast<std::uint8_t>(step);
    observe(history, step, process);
    after[history] += total;
  }
}

}  // namespace

ExactLaw enumerate_chain(const Plan& plan) {
  const NodeId nodes = plan.network().node_count();
  ExactLaw law{.nodes = {nodes, std::vector<double>(plan.state_count() + 1)}};
  History start;
  std::copy(plan.starts.fixed.begin(), plan.starts.fixed.end(), start.states.begin());
  observe(start, 0, plan.process);
  Histories histories = {{start, 1}};
  for (int step = 0; step <= *plan.until; ++step) {
    if (step > 0) {
      Histories after;
      for (const auto& [now, chance] : histories) branch(now, chance, step, plan.process, after);
      histories = std::move(after);
    }
    auto& means = law.means.emplace_back(plan.state_count());
    for (const auto& [now, chance] : histories) {
      for (NodeId node = 0; node < nodes; ++node) means[now.states[node]] += chance;
    }
  }
  for (const auto& [end, chance] : histories) {
    std::vector<int> row = {std::popcount(end.ever), end.peak, end.peak_time, end.end_time};
    row.resize(4 + plan.state_count());
    for (NodeId node = 0; node < nodes; ++node) {
      ++row[4 + end.states[node]];
      law.nodes[node][end.states[node]] += chance;
      law.nodes[node].back() += chance * ((end.ever >> node) & 1);
    }
    law.rows[row] += chance;
  }
  return law;
}

}  // namespace netspread::test
