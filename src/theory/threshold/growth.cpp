// The leading eigenvalue of the equations, linearised where everyone is susceptible: for SIS, that
// of K + I - G or of K - G. A shift of the diagonal makes the matrix non-negative.
#include "theory/threshold/growth.hpp"

#include <algorithm>

#include <cmath>
#include "numerics/perron.hpp"
#include "theory/arrivals.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/natural_history.hpp"

namespace netspread {
namespace {

/// The states that lie on a way from being infected to being infectious.
std::vector<State> carrying_states(const Process& process) {
  std::uint32_t after = 0, before = 0;
  for (const InducedTransition& transition : process.induced) {
    after |= process.model.states_of(transition.to);
    before |= 1U << transition.inducer;
  }
  const std::uint32_t ends = before;
  const auto link = [&](State from, State to) {
    if (from == 0) return;
    const StateSet next = process.model.states_of(to) & ~only(0);
    if (contains(after, from)) after |= next;
    if ((before & next) != 0) before |= only(from);
  };
  for (std::size_t round = 0; round < process.state_count(); ++round) {
    for (const SpontaneousTransition& transition : process.spontaneous)
      link(transition.from, transition.to);
    for (const Sojourn& sojourn : process.sojourns) link(sojourn.from, sojourn.to);
  }
  std::vector<State> states;
  for (const State state : states_below(process.state_count())) {
    if ((((ends | (after & before)) >> state) & 1) != 0) states.push_back(state);
  }
  return states;
}

class Linearised {
 public:
  Linearised(const Invasion& invasion, std::span<const double> immune, const Control& control)
      : invasion_(invasion),
        process_(invasion.process),
        immune_(immune),
        control_(control),
        states_(carrying_states(process_)),
        nodes_(process_.network->node_count()) {
    for (const State state : states_) {
      for (NodeId node = 0; node < nodes_; ++node)
        shift_ = std::max(shift_, process_.leaving(node, state));
    }
  }

  bool has_memory() const {
    return std::any_of(
        process_.sojourns.begin(), process_.sojourns.end(),
        [&](const Sojourn& sojourn) { return place(sojourn.from) < states_.size(); });
  }

  double rate(double r0) const {
    if (process_.induced.size() != 1) return stacked_radius(nodes_, 0) - shift_;
    const InducedTransition& transition = process_.induced[0];
    const NaturalHistory history(process_);
    if (history.uniform()) {  // then K acts as the single number that is its radius
      const double time = history.times(transition.to)[transition.inducer][0];
      const double radius = time > 0 && std::isfinite(time) ? r0 / time : contact_radius({});
      return stacked_radius(1, radius) - shift_;
    }
    if (states_.size() > 1 || transition.to != transition.inducer)
      return stacked_radius(nodes_, 0) - shift_;
    std::vector<double> diagonal(nodes_);
    for (NodeId node = 0; node < nodes_; ++node)
      diagonal[node] = shift_ - process_.leaving(node, states_[0]);
    return contact_radius(diagonal) - shift_;
  }

 private:
  NodeId place(State state) const {
    return static_cast<NodeId>(std::find(states_.begin(), states_.end(), state) - states_.begin());
  }

  /// The chance that a node on its way to a destination ends up in a state.
  double share(State destination, State state, NodeId node) const {
    double found = 0;
    for_each_arrival(process_, destination, node,
                     [&](State each, double chance) { found += each == state ? chance : 0; });
    return found;
  }

  double contact_radius(std::span<const double> diagonal) const {
    const InducedTransition& transition = process_.induced[0];
    ContactMatrix matrix(transition);
    matrix.row_scale.resize(nodes_, 1);
    for (NodeId node = 0; node < nodes_; ++node) {
      matrix.row_scale[node] *= matrix.factor * invasion_.exposure(transition, immune_, node);
    }
    SparseMatrix view = matrix.view();
    view.diagonal = diagonal;
    return spectral_radius(view, control_);
  }

  /// A row for each state and node. For a lone node, `own_contact` stands for K.
  double stacked_radius(NodeId nodes, double own_contact) const {
    const Adjacency& in = process_.network->in();
    StoredMatrix matrix;
    for (const State state : states_) {
      std::vector<std::pair<const InducedTransition*, std::vector<double>>> infections;
      for (const InducedTransition& transition : process_.induced) {
        if (!contains(process_.model.states_of(transition.to), state)) continue;
        infections.emplace_back(
            &transition, nodes > 1 ? invasion_.strengths(transition) : std::vector<double>());
      }
      for (NodeId node = 0; node < nodes; ++node) {
        matrix.add(place(state) * nodes + node, shift_ - process_.leaving(node, state));
        for (const SpontaneousTransition& transition : process_.spontaneous) {
          const double taken = share(transition.to, state, node);
          if (taken == 0 || place(transition.from) == states_.size()) continue;
          matrix.add(place(transition.from) * nodes + node, taken * transition.value[node]);
        }
        for (const auto& [transition, strengths] : infections) {
          const NodeId first = place(transition->inducer) * nodes;
          const double taken = share(transition->to, state, node);
          if (nodes == 1) matrix.add(first, taken * own_contact);
          for (ArcId arc = in.offsets[node]; nodes > 1 && arc < in.offsets[node + 1]; ++arc) {
            matrix.add(first + in.ends[arc],
                       taken * strengths[arc] * invasion_.exposure(*transition, immune_, node));
          }
        }
        matrix.end_row();
      }
    }
    return spectral_radius(matrix.view(), control_);
  }

  const Invasion& invasion_;
  const Process& process_;
  std::span<const double> immune_;
  const Control& control_;
  std::vector<State> states_;
  NodeId nodes_;

  double shift_ = 0;
};

}  // namespace

Finding early_growth(const Invasion& invasion, std::span<const double> immune, double r0,
                     const Control& control) {
  const Linearised equations(invasion, immune, control);
  if (equations.has_memory()) return Finding::none("it needs rates in place of periods");
  return {equations.rate(r0) + (invasion.process.time == Time::discrete ? 1 : 0)};
}

}  // namespace netspread
