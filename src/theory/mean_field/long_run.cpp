#include "theory/mean_field/long_run.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "simulate/statistics/persistence.hpp"

namespace netspread {
namespace {

/// A slow process is flat for a while too, so shorter runs prove nothing.
double least_length(const Process& process) {
  double slowest = slowest_sojourn(process);
  if (slowest > 0) return 20 * slowest;
  for (const InducedTransition& transition : process.induced) {
    if (const double rate = transition.bound(); rate > 0) slowest = std::max(slowest, 1 / rate);
  }
  return 20 * slowest;
}

/// Adds cases, of the kinds that last, in all the parts that infection can get to.
InitialConditions with_cases_all_over(InitialConditions starts, const TrialRuns& runs,
                                      const std::vector<double>& risks, const Model& model) {
  NodeSelector some{.kind = NodeSelector::Kind::random, .chances = NodeValues(0.05)};
  const std::vector<double> seen = runs.mean_curves().ever_infected;
  for (const NodeId node : starts.fixed_in(only(0))) {
    if (seen[node] > 0 || (!risks.empty() && risks[node] > 1e-9)) some.candidates.push_back(node);
  }
  for (const State state : states_below(model.states.size())) {
    if (model.infected(state) && !some.candidates.empty() && runs.in_lasting_runs(state).mean > 0)
      starts.draws.push_back({some, state});
  }
  return starts;
}

/// Runs look steady too while they wait to cross a weak link. Then those that start on both sides
/// of it are higher.
bool is_clearly_higher(const TrialRuns& from_all_over, const TrialRuns& runs) {
  if (from_all_over.lasting_share() == 0) return false;
  const auto level = [](const TrialRuns& each) {
    return each.infected_at_end().mean / each.lasting_share();
  };
  return level(from_all_over) > 1.1 * level(runs) + 2 * std::sqrt(level(runs));
}

}  // namespace

std::optional<TrialRuns> settled_runs(const Process& process, const InitialConditions& starts,
                                      double until, const std::vector<double>& risks,
                                      Control& control) {
  const double least = std::ceil(least_length(process) - 1e-9);
  const double most = process.time == Time::discrete ? 1e6 : 1e4 * std::max(least, until);
  const auto is_below_its_limit = [&](const TrialRuns& runs) {
    if (runs.lasting_share() == 0) return false;
    const InitialConditions more = with_cases_all_over(starts, runs, risks, process.model);
    return is_clearly_higher(TrialRuns(process, more, {}, {until}, control), runs);
  };
  const double first = until;
  while (until <= most) {
    TrialRuns runs(process, starts, {}, {until}, control);
    if (until >= least) {
      runs.make_more(control, until <= std::max(first, least)
                                  ? HUGE_VAL
                                  : std::min(runs.affordable() / 4, 256.0));
      if (runs.are_steady() && !is_below_its_limit(runs)) return runs;
    }
    if (runs.affordable() < (until < least ? 32 : 256)) break;
    until = until < least ? std::min(4 * until, least) : 4 * until;
  }
  return std::nullopt;
}

Probabilities stationary_of(const TrialRuns& settled) {
  Probabilities chances = settled.mean_curves().at_end;
  if (settled.lasting_share() == 0) return chances;
  // The runs that died out have left their cases in the first state.
  std::ranges::fill(chances[0], 1);
  for (const State state : states_below(chances.size())) {
    if (state == 0) continue;
    const double in_all = std::reduce(chances[state].begin(), chances[state].end());
    const double factor = in_all > 0 ? settled.in_lasting_runs(state).mean / in_all : 0;
    for (std::size_t node = 0; node < chances[0].size(); ++node) {
      chances[state][node] = std::min(factor * chances[state][node], chances[0][node]);
      chances[0][node] -= chances[state][node];
    }
  }
  return chances;
}

bool bears_out(const TrialRuns& settled, const Probabilities& stationary, const Model& model,
               const Groups& groups) {
  const double share = settled.lasting_share();
  const Probabilities by_runs = stationary_of(settled);
  const double slight = share > 0 ? 0.01 * settled.infected_at_end().mean / share : 0.02;
  return std::ranges::all_of(states_below(stationary.size()), [&](State state) {
    if (!model.infected(state)) return true;
    const double predicted = std::reduce(stationary[state].begin(), stationary[state].end());
    if (share == 0) return predicted <= slight;
    if (!agrees_in_detail(stationary[state], by_runs[state], share * settled.count(), groups))
      return false;
    const Statistics seen = settled.in_lasting_runs(state);
    const double noise = std::isnan(seen.se) ? 0 : 3 * seen.se;
    return std::abs(predicted - seen.mean) <= 0.05 * seen.mean + noise + slight;
  });
}

}  // namespace netspread
