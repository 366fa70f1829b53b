#include "simulate/engines/lanes/layout.hpp"

#include <algorithm>
#include <numeric>

#include <cmath>
#include <iterator>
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
  for (const Network& layer : plan.network().layers)
    std::ranges::stable_sort(nodes, {},
                             [&in = layer.in()](NodeId node) { return in.degree(node); });
  std::ranges::stable_sort(nodes, {}, key);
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

std::vector<Adjacency> layers_in_of(const Network& network, const Layout& layout) {
  std::vector<Adjacency> all;
  all.reserve(network.layers.size() + 1);
  for (const Network& layer : network.layers) all.push_back(renumbered(layer.in(), layout));
  Adjacency joined;
  for (NodeId place = 0; place < network.node_count(); ++place) {
    for (const Adjacency& layer : all)
      std::ranges::copy(layer[place], std::back_inserter(joined.ends));
    joined.offsets.push_back(static_cast<ArcId>(joined.ends.size()));
  }
  all.push_back(std::move(joined));
  return all;
}

Probabilities::Induced chances_of(const InducedTransition& transition, const Scalings& scalings,
                                  const Process& process, const Layout& layout) {
  const std::size_t index = process.index_of(transition);
  const auto chance = [&](NodeId source, NodeId target, ArcId arc) {
    const double factor = scalings.of_induced(index, source, target);
    if (factor == 1) return transition.along(source, target, arc);
    return probability_of_any(std::min(transition.strength(source, target, arc) * factor, 1.0),
                              process.network->weight(arc));
  };
  Probabilities::Induced chances;
  if (goes_by_count(process, transition, scalings)) {
    if (transition.susceptibility.uniform() && scalings.is_alike_for_all())
      return {NodeValues(chance(0, 0, 0))};
    std::vector<double> by_place;
    by_place.reserve(layout.node_at.size());
    for (const NodeId node : layout.node_at) by_place.push_back(chance(0, node, 0));
    chances.by_place = NodeValues(std::move(by_place));
    return chances;
  }
  const Adjacency& in = process.network->in();
  const std::vector<ArcId> out_arcs = out_arcs_of_in_arcs(*process.network);
  chances.by_arc.reserve(in.arc_count());
  for (const NodeId node : layout.node_at) {
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc)
      chances.by_arc.push_back(to_fixed_point(chance(in.ends[arc], node, out_arcs[arc])));
  }
  return chances;
}

NodeValues chances_of(const SpontaneousTransition& transition, const Scalings& scalings,
                      const Process& process, const Layout& layout) {
  const auto scaled = [&](const SpontaneousTransition& each, NodeId node) {
    return each.value[node] * scalings.of_spontaneous(process.index_of(each), node);
  };
  const auto is_uniform = [](const SpontaneousTransition& each) { return each.value.uniform(); };
  const bool alike =
      scalings.is_alike_for_all() && std::ranges::all_of(process.spontaneous, is_uniform);
  const auto nodes = std::span(layout.node_at).first(alike ? 1 : layout.node_at.size());
  std::vector<double> by_place;
  by_place.reserve(nodes.size());
  for (const NodeId node : nodes) {
    double left = 1;
    for (const SpontaneousTransition* earlier = process.spontaneous.data(); earlier != &transition;
         ++earlier) {
      if (earlier->from == transition.from) left -= scaled(*earlier, node);
    }
    const double chance = scaled(transition, node);
    by_place.push_back(chance == 0 ? 0 : chance / std::max(left, chance));
  }
  return NodeValues(std::move(by_place));
}

NodeValues source_bounds_of(const InducedTransition& transition, const Plan& plan) {
  const double factor = plan.policies.highest_factor(plan.process.index_of(transition));
  if (transition.is_uniform())
    return NodeValues(std::min(transition.strength(0, 0, 0) * factor, 1.0));
  std::vector<double> bounds(plan.network().node_count());
  transition.network->out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    const double each = std::min(transition.strength(source, target, arc) * factor, 1.0);
    bounds[source] =
        std::max(bounds[source], probability_of_any(each, transition.network->weight(arc)));
  });
  return NodeValues(std::move(bounds));
}

std::vector<Fan> fans_of(const Adjacency& out, const NodeValues& bounds, const Layout& layout) {
  std::vector<Fan> fans;
  fans.reserve(layout.node_at.size());
  const double common = hazard_of(bounds.max());
  for (const NodeId node : layout.node_at)
    fans.push_back(
        {out.offsets[node], out.degree(node), bounds.uniform() ? common : hazard_of(bounds[node])});
  return fans;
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

bool goes_by_count(const Process& process, const InducedTransition& transition,
                   const Scalings& scalings) {
  const bool competes = process.has_competing(transition.from);
  return std::ranges::all_of(process.induced, [&](const InducedTransition& each) {
    return (competes ? each.from != transition.from : &each != &transition) ||
           (each.is_by_target_only() && !scalings.goes_by_source(process.index_of(each)));
  });
}

bool may_count_layers(const Plan& plan, State from) {
  const Process& process = plan.process;
  return !plan.temporal && !process.has_competing(from) &&
         std::ranges::all_of(process.induced, [&](const InducedTransition& each) {
           return each.from != from || (each.is_by_target_only() && !is_branch(each.to));
         });
}

bool suits_timers(const Plan& plan, State state, const StateTransitions& own) {
  constexpr double most_chance = 1.0 / 128;
  // A timer can't be called off.
  if (state == 0 || contains(plan.policies.origins(), state) || own.can_be_induced ||
      own.sojourn != nullptr || own.spontaneous.empty())
    return false;
  double least = 0, most = 0;
  for (const SpontaneousTransition* transition : own.spontaneous) {
    if (plan.policies.can_scale(plan.process.index_of(*transition))) return false;
    least += transition->value.min();
    most += transition->value.max();
  }
  return least > 0 && most <= most_chance;
}

bool needs_sparse_trials(const Plan& plan, State from) {
  if (!plan.network().layers.empty() || plan.temporal) return true;
  const auto only_blocks = [](const StatusEffects::Effect& effect) {
    return (effect.source == 0 || effect.source == 1) && (effect.target == 0 || effect.target == 1);
  };
  return std::ranges::any_of(plan.process.induced, [&](const InducedTransition& transition) {
    const auto effects = plan.policies.effects.on_induced(plan.process.index_of(transition));
    return transition.from == from && !effects.empty() &&
           (plan.process.has_competing(from) || !std::ranges::all_of(effects, only_blocks));
  });
}

Probabilities Layout::probabilities_under(const Scalings& scalings, const Process& process,
                                          const Control& control) const {
  Probabilities all{std::vector<Probabilities::Induced>(process.induced.size())};
  for (const ContactGroup& group : contact_groups) {
    for (const std::size_t index : group.transitions) {
      control.check();
      if (!group.is_sparse || (group.may_count && !scalings.goes_by_source(index)))
        all.induced[index] = chances_of(process.induced[index], scalings, process, *this);
    }
  }
  for (const SpontaneousTransition& transition : process.spontaneous) {
    control.check();
    all.spontaneous.push_back(chances_of(transition, scalings, process, *this));
  }
  return all;
}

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
  const Process& process = plan.process;
  contact_groups.clear();
  pick_chances.clear();
  neighbours_needed.clear();
  source_bounds.assign(process.induced.size(), NodeValues());
  fans.assign(process.induced.size(), {});
  timed_states = 0;
  const std::vector<StateTransitions> transitions = transitions_by_state(process);
  for (const State state : states_below(plan.state_count())) {
    if (suits_timers(plan, state, transitions[state])) timed_states |= only(state);
    if (!transitions[state].can_be_induced) continue;
    ContactGroup& group = contact_groups.emplace_back(
        ContactGroup{state, {}, needs_sparse_trials(plan, state), may_count_layers(plan, state)});
    if (group.may_count && layers_in.empty() && !plan.network().layers.empty())
      layers_in = layers_in_of(plan.network(), *this);
    for (const InducedTransition& transition : process.induced) {
      if (transition.from != state) continue;
      group.transitions.push_back(process.index_of(transition));
      if (!group.is_sparse) continue;
      const std::size_t index = group.transitions.back();
      source_bounds[index] = source_bounds_of(transition, plan);
      fans[index] = fans_of(transition.network->out, source_bounds[index], *this);
    }
  }
  probabilities = probabilities_under(Scalings(), process, control);
  step_contacts.assign(plan.network().layers_or_self().size(), std::nullopt);
  for (std::uint32_t layer = 0; plan.temporal && layer < step_contacts.size(); ++layer) {
    if (plan.temporal->is_timed(layer))
      step_contacts[layer].emplace(plan, layer, place_of, control);
  }
  if (process.model.dynamics != Dynamics::linear_threshold) return;
  if (process.thresholds.drawn) {
    pick_chances = pick_chances_of(plan.network(), *this);
  } else {
    neighbours_needed = neighbours_needed_of(process, *this);
  }
}

}  // namespace netspread::lanes
