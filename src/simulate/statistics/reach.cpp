#include "simulate/statistics/reach.hpp"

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

}  // namespace

double susceptibles_out_of_reach(const Plan& plan, const Control& control) {
  const Network& network = plan.network();
  const Model& model = plan.process.model;
  const bool some_resist =
      std::ranges::any_of(plan.process.induced, [](const InducedTransition& each) {
        return each.from == 0 && each.susceptibility.min() == 0;
      });
  if (!some_resist && !network.directed &&
      remembered_components(network, control).sizes.size() <= 1)
    return 0;
  const StateSet carriers = model.infected_states;
  ReachedNodes reached(network, control);
  reached.add_named(plan.starts.fixed_in(carriers));
  for (const auto& [selector, state] : plan.starts.draws) {
    if (contains(carriers, state)) reached.add_random(selector.candidates, selector.count);
  }
  for (const Intervention& each : plan.interventions) {
    if (each.kind == Intervention::Kind::move && contains(carriers, each.state))
      reached.add_random(each.lineup, each.count);
  }
  const auto count_missed = [&](const std::vector<NodeId>& nodes) {
    return static_cast<double>(std::ranges::count_if(nodes, [&](NodeId node) {
      return !reached[node] || (some_resist && is_unsusceptible(node, plan.process));
    }));
  };
  double missed = count_missed(plan.starts.fixed_in(only(0)));
  for (const auto& [selector, state] : plan.starts.draws) {
    if (contains(carriers, state) || selector.count == 0) continue;
    missed -= count_missed(selector.candidates) * selector.count /
              static_cast<double>(selector.candidates.size());
  }
  return std::max(missed, 0.0);
}

}  // namespace netspread
