// The percolation threshold of [Karrer2014]. Hashimoto's non-backtracking matrix has a row for each
// arc, and is never stored: a product takes each node's sum over its in-arcs, less the one that it
// would go back along. If all arcs are alike, the Ihara-Bass identity leaves two numbers for each
// node. Dangling trees add only zero eigenvalues, and are peeled off first, since they blur the
// others.
#include "theory/threshold/non_backtracking.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>

#include "numerics/eigensolver.hpp"
#include "numerics/perron.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/natural_history.hpp"

namespace netspread {
namespace {

/// How many live arcs come into each node, once the leaves are gone: those nodes whose only arcs go
/// to one neighbour and back.
std::vector<ArcId> core_degrees(const Adjacency& in, const std::function<bool(ArcId)>& live) {
  std::vector<ArcId> ins(in.node_count()), outs(in.node_count());
  for (NodeId node = 0; node < in.node_count(); ++node) {
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
      if (!live(arc)) continue;
      ++ins[node];
      ++outs[in.ends[arc]];
    }
  }
  for (NodeId first = 0; first < in.node_count(); ++first) {
    for (NodeId node = first; ins[node] == 1 && outs[node] == 1;) {
      ArcId arc = in.offsets[node];
      while (!live(arc) || outs[in.ends[arc]] == 0) ++arc;
      const ArcId back = back_arc(in, node, arc);
      if (back == no_arc || !live(back)) break;
      ins[node] = outs[node] = 0;
      node = in.ends[arc];
      --ins[node];
      --outs[node];
    }
  }
  return ins;
}

/// The larger r at which x (r^2 - r A + D - 1) x is 0, for an x that is 0 outside the core. It is
/// never above the radius.
double bethe_root(const Adjacency& in, const std::vector<ArcId>& degrees,
                  const std::vector<double>& x) {
  std::vector<double> product(x.size()), scratch;
  SparseMatrix{.rows = &in}.multiply(x.data(), product.data(), scratch);
  double square = 0, linear = 0, constant = 0;
  for (NodeId node = 0; node < x.size(); ++node) {
    square += x[node] * x[node];
    linear += x[node] * product[node];
    constant += x[node] * x[node] * (degrees[node] - 1.0);
  }
  return (linear + std::sqrt(std::max(linear * linear - 4 * square * constant, 0.0))) /
         (2 * square);
}

/// The radius is the largest r at which the Bethe Hessian r^2 - r A + D - 1 is singular. That is
/// symmetric, so Lanczos serves, which is far quicker than Arnoldi where eigenvalues lie close
/// together. From a `radius` between 1 and the true one, each round doubles the digits.
double bethe_radius(const Adjacency& in, const std::vector<ArcId>& degrees,
                    const std::vector<double>& in_core, double radius, const Control& control) {
  std::vector<double> scale(in_core.size()), x;
  for (int round = 0; round < 100; ++round) {
    for (NodeId node = 0; node < scale.size(); ++node) {
      scale[node] = in_core[node] / (radius * radius + degrees[node] - 1);
    }
    x = perron({.rows = &in, .symmetric = true, .row_scale = scale, .column_scale = in_core},
               control, x)
            .vector;
    const double last = std::exchange(radius, bethe_root(in, degrees, x));
    if (std::abs(radius - last) <= 1e-8 * radius) return radius;
  }
  throw NotConverged("the leading eigenvalue");
}

double unweighted_radius(const Adjacency& in, const Control& control) {
  const std::vector<ArcId> degrees = core_degrees(in, [](ArcId) { return true; });
  const ArcId highest = *std::max_element(degrees.begin(), degrees.end());
  if (highest <= 2) return highest == 2 ? 1 : 0;
  const std::size_t nodes = in.node_count();
  std::vector<double> in_core(nodes), scratch;
  for (NodeId node = 0; node < nodes; ++node) in_core[node] = degrees[node] > 0 ? 1 : 0;
  const double branching = std::accumulate(degrees.begin(), degrees.end(), 0.0) /
                               std::reduce(in_core.begin(), in_core.end()) -
                           1;
  // The Bethe Hessian is also singular at 1, which blurs a radius close to that. And hubs set the
  // radius well apart, where one Arnoldi search is quicker than several of Lanczos.
  if (branching > 1.1 && highest <= 4 * (branching + 1))
    return bethe_radius(in, degrees, in_core, branching, control);
  const SparseMatrix core{.rows = &in, .row_scale = in_core, .column_scale = in_core};
  const auto multiply = [&](const double* x, double* y) {
    core.multiply(x, y, scratch);
    for (NodeId node = 0; node < nodes; ++node) {
      y[node] += (in_core[node] - degrees[node]) * x[nodes + node];
      y[nodes + node] = in_core[node] * x[node];
    }
  };
  std::vector<double> start = in_core;
  start.resize(2 * nodes);
  return leading_pair({2 * nodes, in.arc_count(), false, multiply}, std::move(start), control)
      .radius;
}

/// Sets to 0 the chances of arcs that lie on no non-backtracking cycle, or most of them.
void keep_cycles(const Adjacency& in, std::vector<double>& chances, const Control& control) {
  const StrongBlocks blocks = strong_blocks({.rows = &in, .values = chances}, control);
  const auto keep_if = [&](auto sojourns) {
    for (NodeId node = 0; node < in.node_count(); ++node) {
      for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
        if (!sojourns(node, in.ends[arc])) chances[arc] = 0;
      }
    }
  };
  keep_if([&](NodeId a, NodeId b) { return blocks.of_row[a] == blocks.of_row[b]; });
  const std::vector<ArcId> degrees = core_degrees(in, [&](ArcId arc) { return chances[arc] > 0; });
  keep_if([&](NodeId a, NodeId b) { return degrees[a] > 0 && degrees[b] > 0; });
}

/// If no walk can branch, the arcs form lone cycles, and each has the geometric mean of its chances
/// as its radius. No iteration would find that.
std::optional<double> lone_cycles_radius(const Adjacency& in, const std::vector<double>& chances,
                                         const std::vector<ArcId>& back) {
  std::vector<ArcId> before(in.arc_count(), no_arc);
  for (ArcId arc = 0; arc < before.size(); ++arc) {
    const NodeId source = in.ends[arc];
    for (ArcId other = in.offsets[source]; chances[arc] > 0 && other < in.offsets[source + 1];
         ++other) {
      if (chances[other] == 0 || other == back[arc]) continue;
      if (std::exchange(before[arc], other) != no_arc) return std::nullopt;
    }
  }
  double radius = 0;
  std::vector<ArcId> seen_from(before.size(), no_arc);
  for (ArcId first = 0; first < before.size(); ++first) {
    ArcId arc = first;
    for (; arc != no_arc && seen_from[arc] == no_arc; arc = before[arc]) seen_from[arc] = first;
    if (arc == no_arc || seen_from[arc] != first) continue;
    double logs = std::log(chances[arc]), length = 1;
    for (ArcId on = before[arc]; on != arc; on = before[on], ++length)
      logs += std::log(chances[on]);
    radius = std::max(radius, std::exp(logs / length));
  }
  return radius;
}

double weighted_radius(const Adjacency& in, std::vector<double> chances, const Control& control) {
  keep_cycles(in, chances, control);
  const std::vector<ArcId> back = back_arcs(in);
  if (const auto radius = lone_cycles_radius(in, chances, back)) return *radius;
  std::vector<double> sums(in.node_count());
  const auto multiply = [&](const double* x, double* y) {
    for (NodeId node = 0; node < sums.size(); ++node) {
      sums[node] = std::reduce(x + in.offsets[node], x + in.offsets[node + 1]);
    }
    for_row_ranges(in, [&](NodeId first, NodeId last) {
      for (ArcId arc = in.offsets[first]; arc < in.offsets[last]; ++arc) {
        y[arc] = chances[arc] * (sums[in.ends[arc]] - (back[arc] == no_arc ? 0 : x[back[arc]]));
      }
    });
  };
  return leading_pair({chances.size(), 4 * chances.size(), false, multiply}, chances, control)
      .radius;
}

}  // namespace

Finding non_backtracking_r0(const Invasion& invasion, std::span<const double> immune,
                            const Control& control) {
  const Process& process = invasion.process;
  if (!invasion.percolates) {
    return Finding::none("it needs a model like sir, with one contact and lasting immunity");
  }
  const InducedTransition& transition = process.induced[0];
  const NaturalHistory history(process);
  const NodeValues reach = history.chance_to_reach(transition.to, transition.inducer);
  const auto ever = [&](NodeId source, double strength) {
    return strength == 0 ? 0
                         : reach[source] * strength *
                               history.mean_sojourn(source, transition.inducer, strength);
  };
  const Adjacency& in = process.network->in();
  const bool uniform = history.uniform();
  if (uniform && !process.network->directed && immune.empty() && in.node_count() > 100 &&
      transition.is_uniform()) {
    return {ever(0, transition.along(0, 0, 0)) * unweighted_radius(in, control)};
  }
  std::vector<double> chances = transition.by_in_arc();
  double strength = NAN, chance = 0;  // the last ones, as a period makes them slow to work out
  for (NodeId node = 0; node < in.node_count(); ++node) {
    control.check();
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
      chances[arc] *= invasion.exposure(transition, immune, node);
      if (chances[arc] == 0) continue;
      if (!uniform || chances[arc] != strength)
        chance = ever(in.ends[arc], strength = chances[arc]);
      chances[arc] = chance;
    }
  }
  return {weighted_radius(in, std::move(chances), control)};
}

}  // namespace netspread
