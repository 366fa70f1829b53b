#include "simulate/statistics/reach.hpp"

#include <functional>
#include "network/components.hpp"

namespace netspread {
namespace {

/// The nodes that paths lead to from some first cases.
class ReachedNodes {
 public:
  ReachedNodes(const Network& network, const Control& control)
      : network_(network),
        control_(control),
        components_(remembered_components(network, control)),
        reached_(network.directed ? network.node_count() : components_.sizes.size()) {}

  bool operator[](NodeId node) const { return reached_[place_of(node)]; }

  void add_named(std::span<const NodeId> starts) {
    for (const NodeId node : starts) reached_[place_of(node)] = true;
    if (!network_.directed) return;
    std::vector<NodeId> stack(starts.begin(), starts.end());
    while (!stack.empty()) {
      control_.check();
      const NodeId node = stack.back();
      stack.pop_back();
      for (const NodeId other : network_.out[node]) {
        if (!reached_[other]) stack.push_back(other);
        reached_[other] = true;
      }
    }
  }

  void add_random(std::span<const NodeId> candidates, std::size_t count) {
    const std::vector<NodeId>&of_node = components_.of_node, &sizes = components_.sizes;
    std::vector<NodeId> open;
    std::vector<bool> is_open(sizes.size());
    for (const NodeId node : candidates) {
      if (is_open[of_node[node]] || (*this)[node]) continue;
      is_open[of_node[node]] = true;
      open.push_back(of_node[node]);
    }
    std::ranges::stable_sort(open, std::greater(),
                             [&](NodeId component) { return sizes[component]; });
    for (std::size_t i = count; i < open.size(); ++i) is_open[open[i]] = false;
    if (!network_.directed) {
      for (const NodeId component : open) reached_[component] = is_open[component];
      return;
    }
    std::vector<NodeId> starts;
    std::ranges::copy_if(candidates, std::back_inserter(starts),
                         [&](NodeId node) { return is_open[of_node[node]]; });
    add_named(starts);
  }

 private:
  /// Without directions, a whole component is reached at once.
  NodeId place_of(NodeId node) const {
    return network_.directed ? node : components_.of_node[node];
  }

  const Network& network_;
  const Control& control_;
  const Components& components_;
  std::vector<bool> reached_;
};

/// Whether no contact can move a node that is in the first state, whatever the betas.
bool is_unsusceptible(NodeId node, const Process& process) {
  return process.leaving(node, 0) == 0 &&
         std::ranges::all_of(process.induced, [&](const InducedTransition& each) {
           return each.from != 0 || each.susceptibility[node] == 0;
         });
}

/// From the named starts, along the arcs that can transmit, to nodes that are not immune for good.
std::vector<bool> reached_by_open_arcs(const Plan& plan, StateSet open, const Control& control) {
  const Adjacency& out = plan.network().out;
  std::vector<bool> reached(out.node_count());
  std::vector<NodeId> stack = plan.starts.fixed_in(plan.process.model.infected_states);
  while (!stack.empty()) {
    control.check();
    const NodeId node = stack.back();
    stack.pop_back();
    for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
      const NodeId other = out.ends[arc];
      if (reached[other] || !contains(open, plan.starts.fixed[other])) continue;
      reached[other] = std::ranges::any_of(
          plan.process.induced,
          [&](const InducedTransition& each) { return each.is_open(node, other, arc); });
      if (reached[other]) stack.push_back(other);
    }
  }
  return reached;
}

bool has_only_named_starts(const Plan& plan) {
  const Model& model = plan.process.model;
  return std::ranges::none_of(plan.starts.draws,
                              [&](const auto& draw) { return model.infected(draw.state); }) &&
         std::ranges::none_of(plan.policies.list,
                              [&](const Policy& each) { return each.infects(model); });
}

ReachedNodes reached_by_paths(const Plan& plan, const Control& control) {
  const StateSet carriers = plan.process.model.infected_states;
  ReachedNodes reached(plan.network(), control);
  reached.add_named(plan.starts.fixed_in(carriers));
  for (const auto& [selector, state] : plan.starts.draws) {
    if (contains(carriers, state)) reached.add_random(selector.candidates, selector.count);
  }
  for (const Policy& each : plan.policies.list) {
    if (each.infects(plan.process.model))
      reached.add_random(each.selector.candidates, each.selector.count);
  }
  return reached;
}

/// The nodes that start in an `open` state, and are not reached.
template <typename IsReached>
double count_missed(const Plan& plan, StateSet open, IsReached is_reached) {
  const auto among = [&](const std::vector<NodeId>& nodes) {
    return static_cast<double>(std::ranges::count_if(nodes, std::not_fn(is_reached)));
  };
  double missed = among(plan.starts.fixed_in(open));
  for (const auto& [selector, state] : plan.starts.draws) {
    if (contains(open | plan.process.model.infected_states, state) || selector.count == 0) continue;
    missed -= among(selector.candidates) * selector.count /
              static_cast<double>(selector.candidates.size());
  }
  return std::max(missed, 0.0);
}

}  // namespace

double susceptibles_out_of_reach(const Plan& plan, StateSet open, const Control& control) {
  const Network& network = plan.network();
  const Process& process = plan.process;
  const bool some_resist = std::ranges::any_of(process.induced, [](const InducedTransition& each) {
    return each.from == 0 && each.susceptibility.min() == 0;
  });
  // Where the starts are random, the immune block no path here, lest more of them lower the cut so
  // far that more outbreaks count as major.
  if (!process.induced.empty() && has_only_named_starts(plan) &&
      (some_resist || !network.layers.empty() ||
       !plan.starts.fixed_in(~(open | process.model.infected_states)).empty())) {
    const std::vector<bool> reached = reached_by_open_arcs(plan, open, control);
    return count_missed(plan, open, [&](NodeId node) { return reached[node]; });
  }
  if (!some_resist && !network.directed &&
      remembered_components(network, control).sizes.size() <= 1)
    return 0;
  const ReachedNodes reached = reached_by_paths(plan, control);
  return count_missed(plan, open, [&](NodeId node) {
    return reached[node] && !(some_resist && is_unsusceptible(node, process));
  });
}

}  // namespace netspread
