#include "theory/stationary/fixed_points.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "numerics/eigensolver.hpp"
#include "theory/mean_field/curves.hpp"
#include "theory/stationary/stationary.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_jacobian_rows = 400;

Probabilities class_means(Probabilities chances, const Classes& classes) {
  for (std::vector<double>& of_state : chances) {
    std::vector<double> sums(classes.count());
    for (NodeId node = 0; node < of_state.size(); ++node)
      sums[classes.of_node[node]] += of_state[node];
    for (NodeId node = 0; node < of_state.size(); ++node) {
      of_state[node] = sums[classes.of_node[node]] / classes.sizes[classes.of_node[node]];
    }
  }
  return chances;
}

/// All who start infected start in `state` instead.
Probabilities with_infected_in(State state, Probabilities start, const Model& model) {
  for (const State other : states_below(start.size())) {
    if (other == state || !model.infected(other)) continue;
    for (NodeId node = 0; node < start[0].size(); ++node) {
      start[state][node] += std::exchange(start[other][node], 0);
    }
  }
  return start;
}

bool same_point(const Probabilities& a, const Probabilities& b) {
  const auto near = [](double x, double y) { return std::abs(x - y) <= 1e-5 * (x + y) + 1e-8; };
  for (std::size_t state = 0; state < a.size(); ++state) {
    if (!std::equal(a[state].begin(), a[state].end(), b[state].begin(), near)) return false;
  }
  return true;
}

/// By central differences, which are exact for the quadratic equations of continuous time. The
/// first state is left out, as it is what the others leave; so are states that nothing changes.
std::vector<std::complex<double>> jacobian_eigenvalues(Equations& equations) {
  const std::size_t count = equations.classes.count();
  std::vector<std::size_t> unknowns;
  for (std::size_t stage = 1; stage < equations.stages.size(); ++stage) {
    const auto touches = [&](const auto& move) { return move.from == stage || move.to == stage; };
    if (std::none_of(equations.stages.moves.begin(), equations.stages.moves.end(), touches) &&
        std::none_of(equations.stages.forces.begin(), equations.stages.forces.end(), touches)) {
      continue;
    }
    for (std::size_t each = 0; each < count; ++each) unknowns.push_back(stage * count + each);
  }
  const double nudge = equations.process.time == Time::continuous ? 1e-2 : 1e-7;
  std::vector<double> jacobian, up(equations.start.size()), down(up.size());
  for (const std::size_t unknown : unknowns) {
    for (const double sign : {1, -1}) {
      std::vector<double> point = equations.start;
      point[unknown] += sign * nudge;
      point[unknown % count] -= sign * nudge;
      equations.advance(point, sign > 0 ? up : down);
    }
    for (const std::size_t row : unknowns) jacobian.push_back((up[row] - down[row]) / (2 * nudge));
  }
  return all_eigenvalues(jacobian, unknowns.size());
}

void judge_stability(FixedPoint& point, Time time) {
  const auto growth = [&](std::complex<double> value) {
    return time == Time::discrete ? std::abs(value) - 1 : value.real();
  };
  double size = 0;
  for (const auto value : point.eigenvalues) size = std::max(size, std::abs(value));
  std::sort(point.eigenvalues.begin(), point.eigenvalues.end(), [&](auto a, auto b) {
    return std::pair(growth(a), a.imag()) > std::pair(growth(b), b.imag());
  });
  const double leading = point.eigenvalues.empty() ? 0 : growth(point.eigenvalues[0]);
  const double noise = (point.kind == "final" ? 1e-6 : 2e-8) * size;
  point.stability = std::abs(leading) <= noise ? "neutral" : leading < 0 ? "stable" : "unstable";
}

class FixedPointSearch {
 public:
  FixedPointSearch(const Process& process, Mixing mixing, Control& control)
      : process_(process), mixing_(std::move(mixing)), control_(control) {}

  void add_limit_of(const Probabilities& start) {
    FixedPoint point{.chances = limit_of(start)};
    const auto same = [&](const FixedPoint& other) {
      return same_point(other.chances, point.chances);
    };
    if (std::any_of(points.begin(), points.end(), same)) return;
    double infected = 0;
    for (const State state : states_below(start.size())) {
      const std::vector<double>& chances = point.chances[state];
      if (process_.model.infected(state))
        infected += *std::max_element(chances.begin(), chances.end());
    }
    point.kind = points.empty()                                     ? "disease-free"
                 : process_.can_go_on_for_ever() && infected > 1e-8 ? "endemic"
                                                                    : "final";
    point.eigenvalues = jacobian_eigenvalues(*equations_from(point.chances));
    judge_stability(point, process_.time);
    points.push_back(std::move(point));
  }

  std::vector<FixedPoint> points;

 private:
  std::unique_ptr<Equations> equations_from(const Probabilities& start) const {
    return mean_field_equations(process_, mixing_, start, /*track_never_infected=*/false);
  }

  Probabilities limit_of(const Probabilities& start) const {
    if (auto solved = stationary_loop(process_, start, &mixing_, control_))
      return std::move(*solved);
    if (process_.can_go_on_for_ever())
      return stationary_by_waiting(*equations_from(start), control_);
    return follow(*equations_from(start), {}, {}, control_).at_end;
  }

  const Process& process_;
  Mixing mixing_;
  Control& control_;
};

}  // namespace

std::vector<FixedPoint> well_mixed_fixed_points(const Process& process, const Groups& groups,
                                                const Probabilities& start, Context& context) {
  const Classes classes = alike_nodes(process, groups, {});
  if (!process.sojourns.empty()) {
    context.warnings.add(
        "fixed points are left out, as their stability needs rates in place of periods");
    return {};
  }
  if (classes.count() * (process.state_count() - 1) > most_jacobian_rows) {
    context.warnings.add("fixed points are left out, as there are {} different kinds of node",
                         readable(classes.count()));
    return {};
  }
  const Model& model = process.model;
  const Probabilities mean_start = class_means(start, classes);
  std::vector<Probabilities> starts = {with_infected_in(0, mean_start, model)};
  for (const State state : model.start) {
    if (model.start.size() > 1) starts.push_back(with_infected_in(state, mean_start, model));
  }
  starts.push_back(mean_start);
  FixedPointSearch search(process, Mixing::well_mixed(process, classes), context.control);
  try {
    for (const Probabilities& each : starts) search.add_limit_of(each);
  } catch (const NotConverged&) {
    context.warnings.add("the search for fixed points did not converge, so some may be missing");
  }
  return std::move(search.points);
}

}  // namespace netspread
