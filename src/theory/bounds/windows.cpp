// At rest, p_i / (1 - p_i) is beta_i / gamma_i times the sum of the sources' p_j. Putting the ends
// of the range on both sides bounds the number of sources.
#include "theory/bounds/windows.hpp"

#include "base/error.hpp"
#include "theory/bounds/hop_bounds.hpp"
#include "theory/stationary/stationary.hpp"

namespace netspread {

DegreeWindows find_degree_windows(const Process& process, double low, double high,
                                  const NodeValues& divisors, const Control& control) {
  if (process.time == Time::discrete) {
    refuse("--window: degree windows hold in continuous time only; leave out --time");
  }
  const EndemicEquations equations = sis_equations(process);
  const Network& network = *process.network;
  const InducedTransition& transition = process.induced[0];
  DegreeWindows windows{.degree = std::vector<double>(network.node_count()),
                        .stationary = equations.highest()};
  EndemicSolver(stationary_tolerance, control).solve(equations, windows.stationary);
  network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    windows.degree[target] +=
        transition.arc_factor(arc) * transition.infectivity[source] / divisors[source];
  });
  for (NodeId node = 0; node < network.node_count(); ++node) {
    const double beta = transition.beta * transition.susceptibility[node], x = divisors[node];
    const double ratio = beta > 0 ? process.spontaneous[0].value[node] / beta : HUGE_VAL;
    windows.least.push_back(ratio * low / (high * (x - low)));
    windows.most.push_back(high < x ? ratio * high / (low * (x - high)) : HUGE_VAL);
    const double degree = windows.degree[node], level = windows.stationary[node] * x;
    windows.in_window.push_back(windows.least[node] < degree && degree < windows.most[node]);
    windows.in_range.push_back(low - 1e-9 <= level && level <= high + 1e-9);
  }
  return windows;
}

}  // namespace netspread
