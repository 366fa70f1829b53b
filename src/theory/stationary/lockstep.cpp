// Which chances are above 0 after a step depends only on which were before it, and more give more.
// So a set that survives one step survives all, and one that comes back keeps coming back. Repeats
// are found by Brent's method.
#include "theory/stationary/lockstep.hpp"

#include <algorithm>

#include "numerics/eigensolver.hpp"
#include "theory/mean_field/trajectory.hpp"

namespace netspread {
namespace {

/// Whether each of the first `count` chances is above 0 in `now` if it was `then`.
bool keeps_chances(const std::vector<double>& then, const std::vector<double>& now,
                   std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    if (then[i] > 0 && now[i] == 0) return false;
  }
  return true;
}

/// Goes once round the cycle.
void note_swings(const Equations& equations, Trajectory& path, double period, WaveOutcome& found) {
  const Classes& classes = equations.classes;
  std::vector<bool> swinging(classes.count());
  for (const double end = path.time() + period; path.time() < end;) {
    path.step();
    const std::vector<double>&now = path.now(), &before = path.before();
    for (std::size_t stage = 0, i = 0; stage < equations.stages.size(); ++stage) {
      const bool infected = equations.process.model.infected(equations.stages.list[stage].state);
      for (NodeId each = 0; each < classes.count(); ++each, ++i) {
        if ((now[i] > 0) == (before[i] > 0)) continue;
        swinging[each] = true;
        if (infected && now[i] == 1) found.certainly_lasts = true;
      }
    }
  }
  for (const NodeId each : classes.of_node) found.swinging.push_back(swinging[each]);
}

}  // namespace

bool can_run_in_step(const Process& process) {
  if (process.time == Time::continuous) return false;
  return std::any_of(process.induced.begin(), process.induced.end(),
                     [&](const InducedTransition& transition) {
                       double leaving = 0;
                       for (const SpontaneousTransition& each : process.spontaneous)
                         leaving += each.from == transition.inducer ? each.value.max() : 0;
                       for (const Sojourn& sojourn : process.sojourns)
                         leaving += sojourn.from == transition.inducer ? 1 : 0;
                       return leaving > 1 - 1e-12;
                     });
}

void WaveOutcome::confirm(const Probabilities& rest, const Model& model) const {
  bool swings = certainly_lasts;
  for (const State state : states_below(rest.size())) {
    for (NodeId node = 0; node < swinging.size() && model.infected(state); ++node) {
      swings = swings || (swinging[node] && rest[state][node] > 1e-7);
    }
  }
  if (!swings) return;
  throw NotConverged("the curves swing for ever from these starts, and the stationary state");
}

WaveOutcome follow_waves(Equations& equations, const Control& control) {
  const std::size_t count = equations.stages.size() * equations.classes.count();
  const double longest_wave = 1000 + 4 * static_cast<double>(count);
  Trajectory path(equations, control);
  WaveOutcome found;
  std::vector<double> marked = path.now();
  for (double marked_at = 0; path.time() < longest_wave;) {
    if (path.exhausted()) throw NotConverged("the stationary state");
    path.step();
    if (keeps_chances(path.before(), path.now(), count)) break;
    if (keeps_chances(marked, path.now(), count) && keeps_chances(path.now(), marked, count)) {
      note_swings(equations, path, path.time() - marked_at, found);
      break;
    }
    if (path.time() < 2 * marked_at) continue;
    marked = path.now();
    marked_at = path.time();
  }
  found.time = path.time();
  found.chances = equations.node_chances(path.now());
  return found;
}

}  // namespace netspread
