// Schelling's process as [Kocarev2014] uses it: two nodes drawn at random swap classes if that
// raises the weight of edges within classes. Each node keeps its weight to every class, so an
// attempt takes constant time and a swap the two degrees.
#include "theory/threshold/segregation.hpp"

#include <algorithm>
#include <numeric>

#include <cmath>
#include "base/random.hpp"
#include "base/text.hpp"
#include "theory/mean_field/classes.hpp"
#include "theory/natural_history.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_segregated_classes = 64;

class Schelling {
 public:
  Schelling(const Network& network, const Classes& classes)
      : of_node(classes.of_node),
        network_(network),
        count_(classes.count()),
        towards_(count_ * of_node.size()),
        ends_(count_) {
    for (NodeId node = 0; node < of_node.size(); ++node) join(node, 1);
    for (NodeId node = 0; node < of_node.size(); ++node) inside_ += towards(node, of_node[node]);
    total_ = std::accumulate(ends_.begin(), ends_.end(), 0.0);
  }

  double total() const { return total_; }
  double inside() const { return inside_ / total_; }

  /// Newman's assortativity, which is 1 if all edges lie in a single class.
  double q() const {
    double by_chance = 0;
    for (const double ends : ends_) by_chance += (ends / total_) * (ends / total_);
    return by_chance < 1 - 1e-12 ? (inside() - by_chance) / (1 - by_chance) : 1;
  }

  bool swap_if_better(NodeId a, NodeId b) {
    const NodeId of_a = of_node[a], of_b = of_node[b];
    double gain = towards(a, of_b) - towards(a, of_a) + towards(b, of_a) - towards(b, of_b);
    const double rounding = 1e-9 * total_ / network_.out.arc_count();
    if (of_a == of_b || gain <= rounding) return false;
    const auto neighbours = network_.out[a];
    const auto found = std::lower_bound(neighbours.begin(), neighbours.end(), b);
    if (found != neighbours.end() && *found == b) {  // their own edge stays between the classes
      gain -= 2 * weight(network_.out.offsets[a] + static_cast<ArcId>(found - neighbours.begin()));
      if (gain <= rounding) return false;
    }
    for (const NodeId node : {a, b}) {
      join(node, -1);
      of_node[node] = node == a ? of_b : of_a;
      join(node, 1);
    }
    inside_ += 2 * gain;
    return true;
  }

  std::vector<NodeId> of_node;

 private:
  double weight(ArcId arc) const { return network_.weight(arc); }
  double& towards(NodeId node, NodeId each) { return towards_[node * count_ + each]; }

  void join(NodeId node, double sign) {
    for (ArcId arc = network_.out.offsets[node]; arc < network_.out.offsets[node + 1]; ++arc) {
      towards(network_.out.ends[arc], of_node[node]) += sign * weight(arc);
      ends_[of_node[node]] += sign * weight(arc);
    }
  }

  const Network& network_;
  std::size_t count_;
  std::vector<double> towards_;
  std::vector<double> ends_;  // the weight of arcs that leave each class
  double inside_ = 0;
  double total_ = 0;
};

/// Refuses a process that the swaps or the bounds have no meaning for.
const InducedTransition& transition_to_segregate(const Process& process) {
  if (process.network->directed) refuse("segregate needs an undirected network; add --undirected");
  if (process.induced.size() != 1)
    refuse("segregate needs a model with a single way of being infected");
  const InducedTransition& transition = process.induced[0];
  if (has_target_values(transition)) {
    refuse("segregate can't swap the target values in {}; give them as --susceptibility",
           quote(transition.parameter));
  }
  for (const Network& layer : process.network->layers) {
    if (!layer.weights.empty()) refuse("segregate can't weigh layers; leave out --weight");
  }
  const NodeValues time = NaturalHistory(process).times(transition.to)[transition.inducer];
  if (!time.uniform() || !transition.infectivity.uniform()) {
    refuse("segregate swaps only susceptibility; give all nodes the same recovery and infectivity");
  }
  if (std::isinf(time[0])) refuse("segregate needs recovery, or r0 is infinite; try --gamma 0.2");
  return transition;
}

Classes susceptibility_classes(const InducedTransition& transition, NodeId nodes) {
  Classes classes(nodes);
  classes.split_by([&](NodeId node) { return transition.susceptibility[node]; });
  if (classes.count() < 2 || classes.count() > most_segregated_classes) {
    refuse(
        "segregate needs 2 to {} different susceptibilities, not {}; for example, add --split "
        "class:A=0.5,B=0.5 --susceptibility by:class,A=0.01,B=0.05",
        most_segregated_classes, readable(classes.count()));
  }
  if (std::uint64_t{nodes} * classes.count() > 1'000'000'000) {
    refuse("segregate can hold a billion pairs of a node and a class; use fewer classes");
  }
  return classes;
}

/// The cases that one case causes at susceptibility 1, on average and to first order in beta.
double mean_reach(const Process& process, const InducedTransition& transition) {
  const Network& network = *process.network;
  double induced = 0;
  for (ArcId arc = 0; arc < network.out.arc_count(); ++arc) {
    induced += transition.arc_factor(arc);
  }
  return induced / network.node_count() * transition.beta * transition.infectivity[0] *
         NaturalHistory(process).times(transition.to)[transition.inducer][0];
}

}  // namespace

Segregation segregate(const Invasion& invasion, const SegregationLimits& limits, std::uint64_t seed,
                      Control& control) {
  const Process& process = invasion.process;
  const InducedTransition& transition = transition_to_segregate(process);
  const NodeId nodes = process.network->node_count();
  const Classes classes = susceptibility_classes(transition, nodes);
  Schelling schelling(*process.network, classes);
  if (schelling.total() == 0) refuse("segregate needs a network with edges");
  const NodeValues& s = transition.susceptibility;
  const double reach = mean_reach(process, transition);
  double top_share = 0;
  for (NodeId node = 0; node < nodes; ++node) top_share += s[node] == s.max() ? 1.0 / nodes : 0;

  Segregation result{.susceptibility = std::vector<double>(nodes), .classes = classes.count()};
  Invasion moved = invasion;
  SpectralR0 spectral;
  std::uint64_t attempts = 0, swaps = 0;
  const auto record = [&] {
    for (NodeId node = 0; node < nodes; ++node)
      result.susceptibility[node] = s[classes.first[schelling.of_node[node]]];
    moved.process.induced[0].susceptibility = NodeValues(result.susceptibility);
    spectral = NextGeneration(moved).solve(control, {}, &spectral);
    const double q = schelling.q();
    result.path.push_back({attempts, swaps, q, schelling.inside(), spectral.r0,
                           reach * ((1 - q) * top_share + q) * s.max(),
                           reach * std::lerp(s.mean(), s.max(), std::max(q, 0.0))});
  };
  record();
  Random random(seed, "segregate");
  const std::uint64_t patience = 20 * std::uint64_t{nodes} + 10'000;
  control.begin("Segregating", static_cast<double>(limits.attempts.value_or(0)));
  double q = schelling.q();
  for (std::uint64_t last_swap = 0;
       q < limits.q && attempts < limits.attempts.value_or(last_swap + patience);) {
    if (++attempts % 1024 == 0) control.advance(1024);
    const NodeId a = random.below(nodes), b = random.below(nodes);
    if (!schelling.swap_if_better(a, b)) continue;
    last_swap = attempts;
    ++swaps;
    q = schelling.q();
    if (q >= result.path.back().q + 0.01) record();
  }
  if (swaps > result.path.back().swaps) record();
  return result;
}

}  // namespace netspread
