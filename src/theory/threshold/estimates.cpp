// The estimates of the threshold in [Kocarev2014]. Those that use mixing are spectral radii of
// small matrices, made by counting the arcs between classes of nodes. Linear time.
#include "theory/threshold/estimates.hpp"

#include <algorithm>
#include <numeric>

#include <cmath>
#include "numerics/perron.hpp"
#include "theory/mean_field/classes.hpp"
#include "theory/natural_history.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {
namespace {

constexpr std::size_t susceptibility_bins = 32;

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double correlation_of(const std::vector<double>& a, const std::vector<double>& b) {
  if (NodeValues(a).uniform() || NodeValues(b).uniform()) return NAN;
  const double mean_a = mean_of(a), mean_b = mean_of(b);
  double both = 0, only_a = 0, only_b = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    both += (a[i] - mean_a) * (b[i] - mean_b);
    only_a += (a[i] - mean_a) * (a[i] - mean_a);
    only_b += (b[i] - mean_b) * (b[i] - mean_b);
  }
  return both / std::sqrt(only_a) / std::sqrt(only_b);
}

/// A class for each value if there are few, and else for each of some equally full bins.
Classes binned(const std::vector<double>& values) {
  std::vector<double> sorted = values, edges;
  std::sort(sorted.begin(), sorted.end());
  std::unique_copy(sorted.begin(), sorted.end(), std::back_inserter(edges));
  if (edges.size() > susceptibility_bins) {
    edges.resize(susceptibility_bins);
    for (std::size_t bin = 0; bin < edges.size(); ++bin) {
      edges[bin] = sorted[bin * sorted.size() / edges.size()];
    }
  }
  Classes classes(static_cast<NodeId>(values.size()));
  classes.split_by([&](NodeId node) {
    return static_cast<double>(std::upper_bound(edges.begin(), edges.end(), values[node]) -
                               edges.begin());
  });
  return classes;
}

StoredMatrix arcs_between(const Classes& classes, const Adjacency& out, const Control& control) {
  std::vector<std::vector<NodeId>> members(classes.count());
  for (NodeId node = 0; node < out.node_count(); ++node)
    members[classes.of_node[node]].push_back(node);
  StoredMatrix matrix;
  std::vector<ArcId> counts(classes.count());
  std::vector<NodeId> met;
  for (const std::vector<NodeId>& nodes : members) {
    for (const NodeId node : nodes) {
      control.check();
      for (const NodeId other : out[node]) {
        if (counts[classes.of_node[other]]++ == 0) met.push_back(classes.of_node[other]);
      }
    }
    for (const NodeId other : met) matrix.add(other, std::exchange(counts[other], 0));
    matrix.end_row();
    met.clear();
  }
  return matrix;
}

/// The radius of v(c) P(c' | c), where v is the class's mean of `values`.
double mixing_radius(const Classes& classes, const std::vector<double>& values,
                     const Adjacency& out, const Control& control) {
  std::vector<double> scale(classes.count()), arcs(classes.count());
  for (NodeId node = 0; node < values.size(); ++node) {
    scale[classes.of_node[node]] += values[node] / classes.sizes[classes.of_node[node]];
    arcs[classes.of_node[node]] += out.degree(node);
  }
  for (NodeId each = 0; each < arcs.size(); ++each) scale[each] /= std::max(arcs[each], 1.0);
  const StoredMatrix between = arcs_between(classes, out, control);
  return spectral_radius({&between.rows, true, between.values, scale}, control);
}

/// For each node, the cases that one infected neighbour would cause there; or why they differ.
std::string read_exposure(const Invasion& invasion, std::span<const double> immune,
                          std::vector<double>& exposure) {
  const Process& process = invasion.process;
  if (process.induced.size() != 1) return "it needs a single way of being infected";
  const InducedTransition& transition = process.induced[0];
  const NodeValues time = NaturalHistory(process).times(transition.to)[transition.inducer];
  if (!time.uniform()) return "it needs the same recovery at every node";
  if (std::isinf(time[0])) return "the infectious never recover";
  if (!transition.infectivity.uniform()) return "it needs the same infectivity at every node";
  if (!transition.is_by_target_only()) return "it needs all edges to be alike";
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    const double present = invasion.exposure(transition, immune, node);
    exposure.push_back(transition.strength(0, node, 0) * present * time[0]);
  }
  return "";
}

}  // namespace

PartialKnowledge estimate_r0(const Invasion& invasion, std::span<const double> immune,
                             double radius, const Control& control) {
  PartialKnowledge found{{{"homogeneous", "mean degree"},
                          {"degree_uncorrelated", "degree distribution"},
                          {"degree_correlated", "degree mixing"},
                          {"independent", "network, mean susceptibility"},
                          {"susceptibility_degree", "susceptibility by degree"},
                          {"product", "each mixing on its own"},
                          {"classes", "mixing of both together"}}};
  const auto set = [&](std::string_view key, double value) {
    for (Estimate& estimate : found.estimates) {
      if (estimate.key == key) estimate.r0 = {value};
    }
  };
  std::vector<double> s;
  const std::string why = read_exposure(invasion, immune, s);
  for (Estimate& each : found.estimates)
    each.r0.why = why.empty() ? "it needs an undirected network" : why;
  if (!why.empty()) return found;

  const Network& network = *invasion.process.network;
  const Adjacency& out = network.out;
  std::vector<double> k, k2, sk, sk2;
  for (NodeId node = 0; node < out.node_count(); ++node) {
    k.push_back(out.degree(node));
    k2.push_back(k[node] * k[node]);
    sk.push_back(s[node] * k[node]);
    sk2.push_back(s[node] * k2[node]);
  }
  set("homogeneous", mean_of(s) * mean_of(k));
  set("independent", mean_of(s) * radius);
  if (network.directed) return found;
  const double per_contact = out.arc_count() > 0 ? 1 / mean_of(k) : 0;
  set("degree_uncorrelated", mean_of(s) * mean_of(k2) * per_contact);
  set("susceptibility_degree", mean_of(sk2) * per_contact);
  found.correlation = correlation_of(s, k2);

  Classes by_degree(out.node_count()), classes = binned(s);
  by_degree.split_by([&](NodeId node) { return k[node]; });
  const double degree_radius = mixing_radius(by_degree, k, out, control);
  set("degree_correlated", mean_of(s) * degree_radius);
  if (classes.count() == 1) {
    for (const char* key : {"product", "classes"}) set(key, mean_of(s) * degree_radius);
    return found;
  }
  set("product", degree_radius * mixing_radius(classes, s, out, control));
  classes.split_by([&](NodeId node) { return k[node]; });
  set("classes", mixing_radius(classes, sk, out, control));
  return found;
}

}  // namespace netspread
