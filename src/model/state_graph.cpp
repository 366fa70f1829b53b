#include "model/state_graph.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace netspread {

StateGraph::StateGraph(const Process& process)
    : unaided_(process.state_count()), infected_(process.model.infected_states) {
  for (const Sojourn& sojourn : process.sojourns)
    unaided_[sojourn.from] |= process.model.states_of(sojourn.to);
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (transition.value.max() > 0)
      unaided_[transition.from] |= process.model.states_of(transition.to);
  }
  any_ = unaided_;
  for (const InducedTransition& transition : process.induced) {
    any_[transition.from] |= process.model.states_of(transition.to);
    naive_ |= only(transition.from);
  }
  std::vector<StateSet> while_healthy = unaided_;
  for (StateSet& next : while_healthy) next &= ~infected_;
  naive_ =
      only(0) | (naive_ & closure(only(0) | only(process.model.immune.value_or(0)), while_healthy));

  StateSet inducers = process.model.has_reactions() ? 0 : infected_;
  for (std::size_t round = 0; round <= process.state_count(); ++round) {
    carriers_ = leading_to(infected_ | inducers);
    for (const InducedTransition& transition : process.induced) {
      if ((carriers_ & ~only(0) & process.model.states_of(transition.to)) != 0 &&
          !contains(carriers_, transition.from)) {
        inducers |= only(transition.inducer);
      }
    }
  }
  spreaders_ = leading_to(inducers);
}

StateSet StateGraph::entered() const {
  return std::reduce(any_.begin(), any_.end(), StateSet{0}, std::bit_or());
}

bool StateGraph::has_circle() const {
  return std::ranges::any_of(states_below(any_.size()),
                             [&](State state) { return contains(reached(next(state)), state); });
}

bool StateGraph::has_reinfection() const {
  return std::ranges::any_of(states_below(any_.size()), [&](State state) {
    return contains(infected_, state) &&
           contains(reached(reached(only(state)) & ~infected_), state);
  });
}

StateSet StateGraph::closure(StateSet from, const std::vector<StateSet>& next) {
  for (StateSet before = 0; before != from;) {
    before = from;
    for (const State state : states_below(next.size())) {
      if (contains(from, state)) from |= next[state];
    }
  }
  return from;
}

/// A way through a naive state doesn't count, as that is a new infection from outside.
StateSet StateGraph::leading_to(StateSet targets) const {
  for (StateSet before = 0; before != targets;) {
    before = targets;
    for (const State state : states_below(unaided_.size())) {
      if (!contains(naive_, state) && (unaided_[state] & targets) != 0) targets |= only(state);
    }
  }
  return targets;
}

}  // namespace netspread
