// At rest, p_i / (1 - p_i) is beta_i / gamma_i times the sum of the sources' p_j. Putting the ends
// of the range on both sides bounds the number of sources.
#include "theory/windows.hpp"

#include "base/error.hpp"
#include "theory/hop_bounds.hpp"
#include "theory/stationary.hpp"

namespace netspread {

DegreeWindows find_degree_windows(const Process& process, double low, double high,
                                  const NodeValues& divisors, const Control& control) {
  if (process.time == Time::discrete) {
    refuse("--window: degree windows hold in continuous time only; leave out --time");
  }
  const EndemicEquations equations = sis_equations(process);
  const Network& network = *process.network;
  const Contact& contact = process.contacts[0];
  DegreeWindows windows{.degree = std::vector<double>(network.node_count()),
                        .stationary = equations.highest()};
  EndemicSolver(stationary_tolerance, control).solve(equations, windows.stationary);
  for (NodeId node = 0; node < network.node_count(); ++node) {
    for (ArcId arc = network.out.offsets[node]; arc < network.out.offsets[node + 1]; ++arc) {
      const double weight = network.weights.empty() ? 1 : network.weights[arc];
      const double own = contact.arc_betas.empty() ? 1 : contact.arc_betas[arc];
      windows.degree[network.out.ends[arc]] +=
          weight * own * contact.infectivity[node] / divisors[node];
    }
  }
  for (NodeId node = 0; node < network.node_count(); ++node) {
    const double beta = contact.beta * contact.susceptibility[node], x = divisors[node];
    const double ratio = beta > 0 ? process.exits[0].value[node] / beta : HUGE_VAL;
    windows.least.push_back(ratio * low / (high * (x - low)));
    windows.most.push_back(high < x ? ratio * high / (low * (x - high)) : HUGE_VAL);
    const double degree = windows.degree[node], level = windows.stationary[node] * x;
    windows.in_window.push_back(windows.least[node] < degree && degree < windows.most[node]);
    windows.in_range.push_back(low - 1e-9 <= level && level <= high + 1e-9);
  }
  return windows;
}

}  // namespace netspread
