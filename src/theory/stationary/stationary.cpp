#include "theory/stationary/stationary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/eigensolver.hpp"
#include "simulate/statistics/tally.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/mean_field/curves.hpp"
#include "theory/mean_field/trajectory.hpp"
#include "theory/natural_history.hpp"
#include "theory/stationary/lockstep.hpp"
#include "theory/stationary/pair_stationary.hpp"

namespace netspread {
namespace {

bool all_finite(const std::vector<NodeValues>& times) {
  return std::all_of(times.begin(), times.end(),
                     [](const NodeValues& time) { return std::isfinite(time.max()); });
}

bool is_left_unaided(const Process& process, State state) {
  const auto leaves = [&](const auto& reaction) { return reaction.from == state; };
  return std::any_of(process.spontaneous.begin(), process.spontaneous.end(), leaves) ||
         std::any_of(process.sojourns.begin(), process.sojourns.end(), leaves);
}

/// Sets the ceiling to 0 for nodes that no chain of contacts leads to from a seed.
void keep_reached(const ReinfectionCycle& loop, std::vector<NodeId> seeds,
                  std::vector<double>& ceiling) {
  const Process& process = *loop.process;
  const Adjacency& out = process.network->out;
  std::vector<bool> reached(ceiling.size());
  for (const NodeId node : seeds) reached[node] = true;
  for (std::size_t next = 0; next < seeds.size(); ++next) {
    const NodeId node = seeds[next];
    for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
      const NodeId target = out.ends[arc];
      if (reached[target] || ceiling[target] == 0) continue;
      if (loop.transition().along(node, target, arc) == 0) continue;
      reached[target] = true;
      seeds.push_back(target);
    }
  }
  for (NodeId node = 0; node < ceiling.size(); ++node) ceiling[node] *= reached[node] ? 1 : 0;
}

/// Where the starts end up without any further infection, if their ways there all end.
std::optional<Probabilities> recovered(const Process& process, const Probabilities& start) {
  const NodeId nodes = process.network->node_count();
  Probabilities chances(process.state_count(), std::vector<double>(nodes));
  chances[0].assign(nodes, 1);
  for (State state = 1; state < static_cast<State>(chances.size()); ++state) {
    if (*std::max_element(start[state].begin(), start[state].end()) == 0) continue;
    if (is_left_unaided(process, state)) {
      if (!all_finite(NaturalHistory(process).times(state))) return std::nullopt;
      continue;
    }
    chances[state] = start[state];  // the immune of SIS
    for (NodeId node = 0; node < nodes; ++node) chances[0][node] -= start[state][node];
  }
  return chances;
}

/// The nodes that may be infectious for this loop, at the start or later by themselves.
std::vector<NodeId> seeds_of(const ReinfectionCycle& loop, const Probabilities& start) {
  std::vector<NodeId> seeds;
  for (State state = 1; state < static_cast<State>(start.size()); ++state) {
    if (!is_left_unaided(*loop.process, state)) continue;
    const NodeValues infectious =
        NaturalHistory(*loop.process).times(state)[loop.transition().inducer];
    for (NodeId node = 0; node < start[state].size(); ++node) {
      if (start[state][node] > 0 && infectious[node] > 0) seeds.push_back(node);
    }
  }
  return seeds;
}

/// Only the `healthy` part of each node can join in.
EndemicEquations equations_on_reach(const ReinfectionCycle& loop, const Probabilities& start,
                                    const std::vector<double>& healthy) {
  EndemicEquations equations = loop.on_network();
  for (NodeId node = 0; node < healthy.size(); ++node) equations.ceiling[node] *= healthy[node];
  keep_reached(loop, seeds_of(loop, start), equations.ceiling);
  return equations;
}

/// The chance of each node to be infectious, if this loop were the only one.
std::vector<double> solve_alone(const ReinfectionCycle& loop, const Probabilities& start,
                                const std::vector<double>& healthy, const Mixing* pool,
                                const Control& control) {
  if (pool == nullptr) {
    const EndemicEquations equations = equations_on_reach(loop, start, healthy);
    std::vector<double> x = equations.highest();
    EndemicSolver(stationary_tolerance, control).solve(equations, x);
    return x;
  }
  std::vector<double> seeded(pool->classes().count());
  for (const NodeId node : seeds_of(loop, start)) seeded[pool->classes().of_node[node]] = 1;
  if (pool->pooled(seeded, loop.index) == 0) return std::vector<double>(healthy.size());
  EndemicEquations equations = loop.without_arcs();
  for (NodeId node = 0; node < healthy.size(); ++node) equations.ceiling[node] *= healthy[node];
  return solve_in_pool(equations, *pool, control, loop.index);
}

/// Shares out each node among the states of the loop, given its chance `x` to be infectious.
void add_loop(const ReinfectionCycle& loop, const std::vector<double>& x, Probabilities& chances) {
  for (NodeId node = 0; node < x.size(); ++node) {
    for (State state = 1; state < static_cast<State>(chances.size()); ++state) {
      const double chance =
          x[node] * loop.times[state][node] / loop.times[loop.transition().inducer][node];
      chances[state][node] += chance;
      chances[0][node] = std::max(0.0, chances[0][node] - chance);
    }
  }
}

/// A rival only ever lowers a strain, so one that dies out alone leaves the field to the others.
std::optional<Probabilities> solve_strains(const std::vector<ReinfectionCycle>& strains,
                                           const Probabilities& start, const Mixing* pool,
                                           const Control& control) {
  std::optional<Probabilities> chances = recovered(*strains[0].process, start);
  if (!chances) return std::nullopt;
  const std::vector<double> healthy = (*chances)[0];
  bool taken = false;
  for (const ReinfectionCycle& loop : strains) {
    for (NodeId node = 0; node < healthy.size(); ++node) {
      if (loop.times[loop.transition().inducer][node] == 0)
        return std::nullopt;  // x says nothing of it
    }
    const std::vector<double> x = solve_alone(loop, start, healthy, pool, control);
    if (*std::max_element(x.begin(), x.end()) == 0) continue;
    if (std::exchange(taken, true)) return std::nullopt;
    add_loop(loop, x, *chances);
  }
  return chances;
}

/// Whether nothing has moved much, and no state is growing from small beginnings.
bool rests(const Equations& equations, const std::vector<double>& then,
           const std::vector<double>& now, double negligible) {
  const std::vector<double>& sizes = equations.classes.sizes;
  for (std::size_t stage = 0; stage < equations.stages.size(); ++stage) {
    double total = 0, growth = 0;
    for (std::size_t each = 0, i = stage * sizes.size(); each < sizes.size(); ++each, ++i) {
      if (std::abs(now[i] - then[i]) > 1e-6) return false;
      total += sizes[each] * now[i];
      growth += sizes[each] * (now[i] - then[i]);
    }
    if (total > std::min(1e-7, negligible) && growth > 1e-5 * total) return false;
  }
  return true;
}

/// The time that the slowest kind of reaction takes at its quickest node.
double slowest_reaction(const Equations& equations) {
  double slowest = 0;
  for (const Stages::Move& move : equations.stages.moves) {
    const auto& list = equations.stages.list;
    const bool timed =
        std::any_of(equations.process.sojourns.begin(), equations.process.sojourns.end(),
                    [&](const Sojourn& sojourn) { return sojourn.from == list[move.from].state; });
    if (!timed) slowest = std::max(slowest, 1 / move.value.max());
  }
  for (const Sojourn& sojourn : equations.process.sojourns)
    slowest = std::max(slowest, sojourn.period.mean());
  return slowest;
}

}  // namespace

std::optional<ReinfectionCycle> ReinfectionCycle::of(const Process& process) {
  std::vector<ReinfectionCycle> loops = strains(process);
  return loops.size() == 1 ? std::optional(std::move(loops[0])) : std::nullopt;
}

std::vector<ReinfectionCycle> ReinfectionCycle::strains(const Process& process) {
  if (is_left_unaided(process, 0)) return {};
  std::vector<ReinfectionCycle> loops;
  for (const InducedTransition& transition : process.induced) {
    if (transition.from != 0 || transition.inducer == 0) return {};
    ReinfectionCycle loop{&process, NaturalHistory(process).times(transition.to), loops.size()};
    if (!all_finite(loop.times)) return {};
    for (const InducedTransition& other : process.induced) {
      if (&other != &transition && loop.times[other.inducer].max() > 0) return {};
    }
    loops.push_back(std::move(loop));
  }
  return loops;
}

EndemicEquations ReinfectionCycle::without_arcs() const {
  EndemicEquations equations{.time = process->time};
  for (NodeId node = 0; node < process->network->node_count(); ++node) {
    double round = 0;
    for (const NodeValues& time : times) round += time[node];
    equations.ceiling.push_back(times[transition().inducer][node] / round);
    equations.cycle_rate.push_back(1 / round);
  }
  return equations;
}

EndemicEquations ReinfectionCycle::on_network() const {
  EndemicEquations equations = without_arcs();
  equations.sources = &process->network->in();
  equations.strengths = transition().by_in_arc();
  return equations;
}

double ReinfectionCycle::infected_per_infectious(NodeId node) const {
  double infected = 0;
  for (const State state : states_below(times.size())) {
    infected += process->model.infected(state) ? times[state][node] : 0;
  }
  return infected / times[transition().inducer][node];
}

std::vector<double> solve_in_pool(const EndemicEquations& equations, const Mixing& pool,
                                  const Control& control, std::size_t transition) {
  const Classes& classes = pool.classes();
  std::vector<double> levels(classes.count());
  const auto grows = [&](double pooled) {
    control.check();
    for (NodeId each = 0; each < levels.size(); ++each) {
      levels[each] =
          equations.level(classes.first[each], pool.force_from_pool(each, pooled, transition));
    }
    return pool.pooled(levels, transition) > pooled * (1 + 1e-13);
  };
  double low = 0, high = 1;
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    (grows(middle) ? low : high) = middle;
  }
  grows(low);
  std::vector<double> x;
  x.reserve(classes.of_node.size());
  for (const NodeId each : classes.of_node) x.push_back(levels[each]);
  return x;
}

std::optional<Probabilities> stationary_loop(const Process& process, const Probabilities& start,
                                             const Mixing* pool, const Control& control) {
  const std::vector<ReinfectionCycle> strains = ReinfectionCycle::strains(process);
  if (strains.empty()) return std::nullopt;
  if (!can_run_in_step(process)) return solve_strains(strains, start, pool, control);
  Mixing mixing =
      pool != nullptr ? *pool : Mixing::quenched(process, alike_nodes(process, {}, start));
  const WaveOutcome left = follow_waves(
      *mean_field_equations(process, std::move(mixing), start, /*track_never_infected=*/false),
      control);
  std::optional<Probabilities> chances = solve_strains(strains, left.chances, pool, control);
  if (chances) left.confirm(*chances, process.model);
  return chances;
}

std::optional<Probabilities> stationary_pairs(const Process& process, const Probabilities& start,
                                              const Control& control) {
  const auto loop = ReinfectionCycle::of(process);
  if (!loop || !process.is_sis() || can_run_in_step(process)) return std::nullopt;
  std::optional<Probabilities> chances = recovered(process, start);
  if (!chances) return std::nullopt;
  add_loop(*loop, solve_pairs(equations_on_reach(*loop, start, (*chances)[0]), control), *chances);
  return chances;
}

Probabilities stationary_by_waiting(Equations& equations, const Control& control) {
  const WaveOutcome left =
      can_run_in_step(equations.process) ? follow_waves(equations, control) : WaveOutcome();
  Trajectory path(equations, control);
  std::vector<double> then = path.now();
  for (double look_at = 2 * slowest_reaction(equations); !path.exhausted();) {
    path.step();
    if (path.time() > left.time + 1000) path.damp();
    if (path.time() < look_at) continue;
    // The last step counts too, as two looks can catch a swing at the same point.
    if (rests(equations, then, path.now(), path.negligible()) &&
        rests(equations, path.before(), path.now(), path.negligible())) {
      Probabilities chances = equations.node_chances(path.now());
      left.confirm(chances, equations.process.model);
      return chances;
    }
    then = path.now();
    look_at = 1.5 * path.time();
  }
  throw NotConverged("the stationary state");
}

}  // namespace netspread
