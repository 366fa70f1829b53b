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

}  // namespace

std::optional<TrialRuns> settled_runs(const Process& process, const InitialConditions& starts,
                                      double until, Control& control) {
  const double least = least_length(process);
  const double most = process.time == Time::discrete ? 1e6 : 1e4 * std::max(least, until);
  while (until <= most) {
    TrialRuns runs(process, starts, {}, {until}, control);
    if (until >= least * (1 - 1e-9)) {
      runs.make_more(control);
      if (runs.are_steady()) return runs;
    }
    if (runs.affordable() < 32) break;
    until *= 4;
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

bool bears_out(const TrialRuns& settled, const Probabilities& stationary, const Model& model) {
  const double share = settled.lasting_share();
  const double slight = share > 0 ? 0.01 * settled.infected_at_end().mean / share : 0.02;
  return std::ranges::all_of(states_below(stationary.size()), [&](State state) {
    if (!model.infected(state)) return true;
    const double predicted = std::reduce(stationary[state].begin(), stationary[state].end());
    if (share == 0) return predicted <= slight;
    const Statistics seen = settled.in_lasting_runs(state);
    const double noise = std::isnan(seen.se) ? 0 : 3 * seen.se;
    return std::abs(predicted - seen.mean) <= 0.05 * seen.mean + noise + slight;
  });
}

}  // namespace netspread
