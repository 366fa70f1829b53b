#include "theory/stationary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "network/eigensolver.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/life_course.hpp"
#include "theory/trajectory.hpp"

namespace netspread {
namespace {

bool all_finite(const std::vector<NodeValues>& times) {
  return std::all_of(times.begin(), times.end(),
                     [](const NodeValues& time) { return std::isfinite(time.max()); });
}

bool is_left_unaided(const Process& process, State state) {
  const auto leaves = [&](const auto& reaction) { return reaction.from == state; };
  return std::any_of(process.exits.begin(), process.exits.end(), leaves) ||
         std::any_of(process.stays.begin(), process.stays.end(), leaves);
}

/// Sets the ceiling to 0 for nodes that no chain of contacts leads to from a seed.
void keep_reached(const Process& process, std::vector<NodeId> seeds, std::vector<double>& ceiling) {
  const Adjacency& out = process.network->out;
  std::vector<bool> reached(ceiling.size());
  for (const NodeId node : seeds) reached[node] = true;
  for (std::size_t next = 0; next < seeds.size(); ++next) {
    const NodeId node = seeds[next];
    for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
      const NodeId target = out.ends[arc];
      if (reached[target] || ceiling[target] == 0) continue;
      if (process.along(process.contacts[0], node, target, arc) == 0) continue;
      reached[target] = true;
      seeds.push_back(target);
    }
  }
  for (NodeId node = 0; node < ceiling.size(); ++node) ceiling[node] *= reached[node] ? 1 : 0;
}

std::vector<double> solve_from_seeds(const Process& process, EndemicEquations& equations,
                                     std::vector<NodeId> seeds, const Mixing* pool,
                                     const Control& control) {
  if (pool != nullptr) {
    std::vector<double> seeded(pool->classes().count());
    for (const NodeId node : seeds) seeded[pool->classes().of_node[node]] = 1;
    if (pool->pooled(seeded) == 0) return std::vector<double>(equations.ceiling.size());
    return solve_in_pool(equations, *pool, control);
  }
  keep_reached(process, std::move(seeds), equations.ceiling);
  std::vector<double> x = equations.highest();
  EndemicSolver(stationary_tolerance, control).solve(equations, x);
  return x;
}

/// Whether nothing has moved much, and no state is growing from small beginnings.
bool rests(const Equations& equations, const std::vector<double>& then,
           const std::vector<double>& now) {
  const std::vector<double>& sizes = equations.classes.sizes;
  for (std::size_t stage = 0; stage < equations.stages.size(); ++stage) {
    double total = 0, growth = 0;
    for (std::size_t each = 0, i = stage * sizes.size(); each < sizes.size(); ++each, ++i) {
      if (std::abs(now[i] - then[i]) > 1e-6) return false;
      total += sizes[each] * now[i];
      growth += sizes[each] * (now[i] - then[i]);
    }
    if (total > 1e-7 && growth > 1e-5 * total) return false;
  }
  return true;
}

/// The time that the slowest kind of reaction takes at its quickest node.
double slowest_reaction(const Equations& equations) {
  double slowest = 0;
  for (const Stages::Move& move : equations.stages.moves) {
    const auto& list = equations.stages.list;
    const bool timed =
        std::any_of(equations.process.stays.begin(), equations.process.stays.end(),
                    [&](const Stay& stay) { return stay.from == list[move.from].state; });
    if (!timed) slowest = std::max(slowest, 1 / move.value.max());
  }
  for (const Stay& stay : equations.process.stays) slowest = std::max(slowest, stay.period.mean());
  return slowest;
}

}  // namespace

std::optional<Loop> Loop::of(const Process& process) {
  if (process.contacts.size() != 1 || is_left_unaided(process, 0)) return std::nullopt;
  const Contact& contact = process.contacts[0];
  if (contact.from != 0 || contact.by == 0) return std::nullopt;
  Loop loop{&process, LifeCourse(process).times(contact.to)};
  return all_finite(loop.times) ? std::optional(std::move(loop)) : std::nullopt;
}

EndemicEquations Loop::without_arcs() const {
  EndemicEquations equations{.time = process->time};
  for (NodeId node = 0; node < process->network->node_count(); ++node) {
    double round = 0;
    for (const NodeValues& time : times) round += time[node];
    equations.ceiling.push_back(times[process->contacts[0].by][node] / round);
    equations.turnover.push_back(1 / round);
  }
  return equations;
}

EndemicEquations Loop::on_network() const {
  EndemicEquations equations = without_arcs();
  equations.sources = &process->network->in();
  equations.strengths = strengths_by_target(*process, process->contacts[0]);
  return equations;
}

double Loop::infected_per_infectious(NodeId node) const {
  double infected = 0;
  for (const State state : states_below(times.size())) {
    infected += process->model.infected(state) ? times[state][node] : 0;
  }
  return infected / times[process->contacts[0].by][node];
}

std::vector<double> solve_in_pool(const EndemicEquations& equations, const Mixing& pool,
                                  const Control& control) {
  const Classes& classes = pool.classes();
  std::vector<double> levels(classes.count());
  const auto grows = [&](double pooled) {
    control.check();
    for (NodeId each = 0; each < levels.size(); ++each) {
      levels[each] = equations.level(classes.first[each], pool.pull_from_pool(each, pooled));
    }
    return pool.pooled(levels) > pooled * (1 + 1e-13);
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

std::optional<Chances> stationary_loop(const Process& process, const Chances& start,
                                       const Mixing* pool, const Control& control) {
  const auto loop = Loop::of(process);
  if (!loop) return std::nullopt;
  const NodeId nodes = process.network->node_count();
  const State by = process.contacts[0].by;
  Chances chances(process.state_count(), std::vector<double>(nodes));
  chances[0].assign(nodes, 1);
  std::vector<NodeId> seeds;
  for (State state = 1; state < static_cast<State>(chances.size()); ++state) {
    if (*std::max_element(start[state].begin(), start[state].end()) == 0) continue;
    if (!is_left_unaided(process, state)) {  // the immune of SIS
      chances[state] = start[state];
      for (NodeId node = 0; node < nodes; ++node) chances[0][node] -= start[state][node];
      continue;
    }
    const std::vector<NodeValues> times = LifeCourse(process).times(state);
    if (!all_finite(times)) return std::nullopt;
    for (NodeId node = 0; node < nodes; ++node) {
      if (start[state][node] * times[by][node] > 0) seeds.push_back(node);
    }
  }
  EndemicEquations equations = pool == nullptr ? loop->on_network() : loop->without_arcs();
  for (NodeId node = 0; node < nodes; ++node) equations.ceiling[node] *= chances[0][node];
  const std::vector<double> x =
      solve_from_seeds(process, equations, std::move(seeds), pool, control);
  for (NodeId node = 0; node < nodes; ++node) {
    if (loop->times[by][node] == 0) return std::nullopt;  // x says nothing of such a node
    for (State state = 1; state < static_cast<State>(chances.size()); ++state) {
      const double chance = x[node] * loop->times[state][node] / loop->times[by][node];
      chances[state][node] += chance;
      chances[0][node] = std::max(0.0, chances[0][node] - chance);
    }
  }
  return chances;
}

Chances stationary_by_waiting(Equations& equations, const Control& control) {
  Trajectory path(equations, control);
  std::vector<double> then = path.now();
  for (double look_at = 2 * slowest_reaction(equations); !path.exhausted();) {
    path.step();
    if (path.time() > 1000) path.damp();
    if (path.time() < look_at) continue;
    // The last step counts too, as two looks can catch a swing at the same point.
    if (rests(equations, then, path.now()) && rests(equations, path.before(), path.now())) {
      return equations.node_chances(path.now());
    }
    then = path.now();
    look_at = 1.5 * path.time();
  }
  throw NotConverged("the stationary state");
}

}  // namespace netspread
