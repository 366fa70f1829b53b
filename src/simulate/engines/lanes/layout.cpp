#include "simulate/engines/lanes/layout.hpp"

#include <algorithm>
#include <numeric>

#include <cmath>
#include "model/social.hpp"

namespace netspread::lanes {
namespace {

std::vector<NodeId> sorted_nodes(const Plan& plan) {
  const Adjacency& in = plan.network().in();
  const auto key = [&](NodeId node) {
    const std::uint64_t group = plan.groups.of_node.empty() ? 0 : plan.groups.of_node[node];
    return group << 32 | ~in.degree(node);
  };
  std::vector<NodeId> nodes(in.node_count());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::stable_sort(nodes.begin(), nodes.end(), [&](NodeId a, NodeId b) { return key(a) < key(b); });
  return nodes;
}

/// Each node's arcs keep their order.
Adjacency renumbered(const Adjacency& original, const Layout& layout) {
  Adjacency result;
  result.ends.reserve(original.arc_count());
  for (const NodeId node : layout.node_at) {
    for (const NodeId end : original[node]) result.ends.push_back(layout.place_of[end]);
    result.offsets.push_back(static_cast<ArcId>(result.ends.size()));
  }
  return result;
}

Layout::InducedProbabilities chances_of(const InducedTransition& transition, const Process& process,
                                        const Layout& layout) {
  Layout::InducedProbabilities chances{&transition};
  if (goes_by_count(process, transition)) {
    std::vector<double> by_place;
    by_place.reserve(layout.node_at.size());
    for (const NodeId node : layout.node_at) by_place.push_back(transition.along(0, node, 0));
    chances.by_place = NodeValues(std::move(by_place));
    return chances;
  }
  const Adjacency& in = process.network->in();
  const std::vector<ArcId> out_arcs = out_arcs_of_in_arcs(*process.network);
  chances.by_arc.reserve(in.arc_count());
  for (const NodeId node : layout.node_at) {
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
      chances.by_arc.push_back(to_fixed_point(transition.along(in.ends[arc], node, out_arcs[arc])));
    }
  }
  return chances;
}

Layout::SpontaneousProbabilities chances_of(const SpontaneousTransition& transition,
                                            const Process& process, const Layout& layout) {
  std::vector<double> by_place;
  by_place.reserve(layout.node_at.size());
  for (const NodeId node : layout.node_at) {
    double left = 1;
    for (const SpontaneousTransition* earlier = process.spontaneous.data(); earlier != &transition;
         ++earlier) {
      if (earlier->from == transition.from) left -= earlier->value[node];
    }
    const double chance = transition.value[node];
    by_place.push_back(chance == 0 ? 0 : chance / std::max(left, chance));
  }
  return {&transition, NodeValues(std::move(by_place))};
}

std::vector<FixedProbability> pick_chances_of(const Network& network, const Layout& layout) {
  const Adjacency& in = network.in();
  const bool weighted = !network.weights.empty();
  const std::vector<ArcId> out_arcs =
      weighted ? out_arcs_of_in_arcs(network) : std::vector<ArcId>();
  std::vector<FixedProbability> chances;
  chances.reserve(in.arc_count());
  for (const NodeId node : layout.node_at) {
    double left = weighted ? 1 : in.degree(node);
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
      const double weight = weighted ? network.weights[out_arcs[arc]] : 1;
      chances.push_back(weight == 0 ? 0 : to_fixed_point(weight / std::max(left, weight)));
      left -= weight;
    }
  }
  return chances;
}

std::vector<std::uint32_t> neighbours_needed_of(const Process& process, const Layout& layout) {
  std::vector<std::uint32_t> needed;
  needed.reserve(layout.node_at.size());
  for (const NodeId node : layout.node_at) {
    const double weight = weight_needed(process, node, process.thresholds.fixed[node]);
    needed.push_back(static_cast<std::uint32_t>(std::ceil(std::min<double>(weight, max_nodes))));
  }
  return needed;
}

}  // namespace

Layout::Layout(const Plan& plan, const Control& control)
    : node_at(sorted_nodes(plan)), place_of(node_at.size()), directed(plan.network().directed) {
  for (NodeId place = 0; place < node_at.size(); ++place) place_of[node_at[place]] = place;
  std::partial_sum(plan.groups.sizes.begin(), plan.groups.sizes.end(),
                   std::back_inserter(group_ends));
  if (group_ends.empty()) group_ends.push_back(plan.network().node_count());
  in = renumbered(plan.network().in(), *this);
  if (directed) reversed = renumbered(plan.network().out, *this);
  bind(plan, control);
}

void Layout::bind(const Plan& plan, const Control& control) {
  induced.clear();
  spontaneous.clear();
  pick_chances.clear();
  neighbours_needed.clear();
  const Process& process = plan.process;
  for (const State state : states_below(plan.state_count())) {
    for (const InducedTransition& transition : process.induced) {
      control.check();
      if (transition.from == state) induced.push_back(chances_of(transition, process, *this));
    }
  }
  for (const SpontaneousTransition& transition : process.spontaneous) {
    control.check();
    if (transition.value.max() > 0) spontaneous.push_back(chances_of(transition, process, *this));
  }
  if (process.model.dynamics != Dynamics::linear_threshold) return;
  if (process.thresholds.drawn) {
    pick_chances = pick_chances_of(plan.network(), *this);
  } else {
    neighbours_needed = neighbours_needed_of(process, *this);
  }
}

}  // namespace netspread::lanes
