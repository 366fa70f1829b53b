// The leading eigenvalue of the equations, linearised where everyone is susceptible: for SIS, that
// of K + I - G or of K - G. A shift of the diagonal makes the matrix non-negative.
#include "theory/growth.hpp"

#include <algorithm>

#include "network/perron.hpp"
#include "theory/life_course.hpp"
#include "theory/next_generation.hpp"

namespace netspread {
namespace {

/// The states that lie on a way from being infected to being infectious.
std::vector<State> carrying_states(const Process& process,
                                   std::span<const Contact* const> contacts) {
  std::uint32_t after = 0, before = 0;
  for (const Contact* contact : contacts) {
    after |= 1U << contact->to;
    before |= 1U << contact->by;
  }
  const std::uint32_t ends = after | before;
  const auto link = [&](State from, State to) {
    if (from == 0 || to == 0) return;
    after |= ((after >> from) & 1) << to;
    before |= ((before >> to) & 1) << from;
  };
  for (std::size_t round = 0; round < process.state_count(); ++round) {
    for (const Exit& exit : process.exits) link(exit.from, exit.to);
    for (const Stay& stay : process.stays) link(stay.from, stay.to);
  }
  std::vector<State> states;
  for (const State state : states_below(process.state_count())) {
    if ((((ends | (after & before)) >> state) & 1) != 0) states.push_back(state);
  }
  return states;
}

class Linearised {
 public:
  Linearised(const Process& process, std::span<const double> removed, const Control& control)
      : process_(process),
        control_(control),
        contacts_(infecting_contacts(process)),
        states_(carrying_states(process, contacts_)),
        nodes_(process.network->node_count()) {
    std::vector<double> present(removed.begin(), removed.end());
    for (double& chance : present) chance = 1 - chance;
    if (!present.empty()) present_ = NodeValues(std::move(present));
    for (const State state : states_) {
      for (NodeId node = 0; node < nodes_; ++node) shift_ = std::max(shift_, leaving(node, state));
    }
  }

  bool has_memory() const {
    return std::any_of(process_.stays.begin(), process_.stays.end(),
                       [&](const Stay& stay) { return place(stay.from) < states_.size(); });
  }

  double rate(double r0) const {
    if (contacts_.size() != 1) return stacked_radius(nodes_, 0) - shift_;
    const Contact& contact = *contacts_[0];
    const LifeCourse course(process_);
    if (course.uniform()) {  // then K acts as the single number that is its radius
      const double time = course.times(contact.to)[contact.by][0];
      const double radius = time > 0 && std::isfinite(time) ? r0 / time : contact_radius({});
      return stacked_radius(1, radius) - shift_;
    }
    if (states_.size() > 1) return stacked_radius(nodes_, 0) - shift_;
    std::vector<double> diagonal(nodes_);
    for (NodeId node = 0; node < nodes_; ++node)
      diagonal[node] = shift_ - leaving(node, states_[0]);
    return contact_radius(diagonal) - shift_;
  }

 private:
  NodeId place(State state) const {
    return static_cast<NodeId>(std::find(states_.begin(), states_.end(), state) - states_.begin());
  }

  double leaving(NodeId node, State state) const {
    double total = 0;
    for (const Exit& exit : process_.exits) total += exit.from == state ? exit.value[node] : 0;
    return total;
  }

  double contact_radius(std::span<const double> diagonal) const {
    ContactMatrix matrix(process_, *contacts_[0]);
    matrix.scale_rows(present_);
    matrix.row_scale.resize(nodes_, 1);
    for (double& scale : matrix.row_scale) scale *= matrix.factor;
    SparseMatrix view = matrix.view();
    view.diagonal = diagonal;
    return spectral_radius(view, control_);
  }

  /// A row for each state and node. For a lone node, `own_contact` stands for K.
  double stacked_radius(NodeId nodes, double own_contact) const {
    const Adjacency& in = process_.network->in();
    StoredMatrix matrix;
    for (const State state : states_) {
      std::vector<std::pair<NodeId, std::vector<double>>> infections;
      for (const Contact* contact : contacts_) {
        if (contact->to != state) continue;
        infections.emplace_back(place(contact->by) * nodes, std::vector<double>());
        if (nodes > 1) infections.back().second = strengths_by_target(process_, *contact);
      }
      for (NodeId node = 0; node < nodes; ++node) {
        matrix.add(place(state) * nodes + node, shift_ - leaving(node, state));
        for (const Exit& exit : process_.exits) {
          if (exit.to != state || place(exit.from) == states_.size()) continue;
          matrix.add(place(exit.from) * nodes + node, exit.value[node]);
        }
        for (const auto& [first, strengths] : infections) {
          if (nodes == 1) matrix.add(first, own_contact);
          for (ArcId arc = in.offsets[node]; nodes > 1 && arc < in.offsets[node + 1]; ++arc) {
            matrix.add(first + in.ends[arc], strengths[arc] * present_[node]);
          }
        }
        matrix.end_row();
      }
    }
    return spectral_radius(matrix.view(), control_);
  }

  const Process& process_;
  const Control& control_;
  std::vector<const Contact*> contacts_;
  std::vector<State> states_;
  NodeId nodes_;
  NodeValues present_;
  double shift_ = 0;
};

}  // namespace

Finding early_growth(const Process& process, std::span<const double> removed, double r0,
                     const Control& control) {
  const Linearised equations(process, removed, control);
  if (equations.has_memory()) return Finding::none("it needs rates in place of periods");
  return {equations.rate(r0) + (process.time == Time::discrete ? 1 : 0)};
}

}  // namespace netspread
