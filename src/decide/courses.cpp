#include "decide/courses.hpp"

#include <algorithm>
#include <cmath>

namespace netspread {

Courses::Courses(const Process& process)
    : process_(process), states_(transitions_by_state(process)), hazards_(process.state_count()) {
  for (const InducedTransition& transition : process.induced) {
    const std::vector<double> strengths = transition.by_in_arc();
    std::vector<double>& hazards = hazards_[transition.inducer];
    hazards.resize(strengths.size());
    for (std::size_t arc = 0; arc < hazards.size(); ++arc)
      hazards[arc] += as_hazard(strengths[arc], process.time);
  }
}

State Courses::arrive(State destination, NodeId node, Random& random) const {
  if (!is_branch(destination)) return destination;
  return draw_arrival(process_.branches[destination - first_branch], node, random);
}

State Courses::pick_exit(State state, NodeId node, Random& random) const {
  double left = random.uniform() * process_.leaving(node, state);
  State destination = state;
  for (const SpontaneousTransition* transition : states_[state].spontaneous) {
    if (transition->value[node] > 0) destination = transition->to;
    left -= transition->value[node];
    if (left < 0) break;
  }
  return destination;
}

void Courses::draw(NodeId node, Random& random, std::vector<Stay>& stays) const {
  const bool steps = process_.time == Time::discrete;
  State destination = process_.induced[0].to;
  for (double time = 0; std::isfinite(time);) {
    const State state = arrive(destination, node, random);
    const double hazard = as_hazard(process_.leaving(node, state), process_.time);
    double length = HUGE_VAL;
    if (hazard > 0) {
      length = random.exponential() / hazard;
      if (steps) length = std::floor(length) + 1;
      destination = pick_exit(state, node, random);
    }
    if (const Sojourn* sojourn = states_[state].sojourn) {
      const Distribution& law = sojourn->period_of(node);
      const double period = steps ? law.sample_steps(random) : law.sample(random);
      // Within a step, spontaneous transitions come before the end of a period.
      if (period < length) destination = sojourn->to;
      length = std::min(length, period);
    }
    if (!hazards_[state].empty()) stays.push_back({state, time, length});
    time += length;
  }
}

double Courses::draw_wait(std::span<const Stay> stays, ArcId arc, Random& random) const {
  for (const Stay& stay : stays) {
    const double hazard = hazards_[stay.state][arc];
    if (hazard == 0) continue;
    const double wait = random.exponential() / hazard;
    if (wait < stay.length) return stay.start + wait;
  }
  return HUGE_VAL;
}

}  // namespace netspread
