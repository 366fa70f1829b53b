#include "infer/histories/rates.hpp"

#include "base/text.hpp"

namespace netspread {

double course_length(const Process& process, const StayLaws& laws) {
  const std::vector<StateTransitions> transitions = transitions_by_state(process);
  const std::vector<State> order = last_states_first(process);
  const NodeId nodes = process.network->node_count();
  double longest = process.time == Time::discrete ? 1 : 0;
  for (NodeId node = 0; node < nodes; node += 1 + nodes / 64) {
    std::array<double, max_states> rest{};
    for (const State state : order) {
      const StayLaw& law = laws.of(node, state);
      for (const StayLaw::Way& way : law.ways) rest[state] = std::max(rest[state], rest[way.to]);
      const bool counts = transitions[state].leaves() || process.model.infectious(state);
      if (state != 0 && counts) rest[state] += law.mean_length();
      longest = std::max(longest, rest[state]);
    }
  }
  return longest > 0 ? longest : HUGE_VAL;
}

std::vector<double> independent_start_chances(const Plan& plan) {
  const std::size_t states = plan.state_count();
  std::vector<double> chances(states * plan.starts.fixed.size());
  for (NodeId node = 0; node < plan.starts.fixed.size(); ++node)
    chances[node * states + plan.starts.fixed[node]] = 1;
  for (const auto& [selector, state] : plan.starts.draws) {
    if (!selector.chances) continue;
    for (const NodeId node : selector.candidates) {
      chances[node * states + state] += chances[node * states] * (*selector.chances)[node];
      chances[node * states] *= 1 - (*selector.chances)[node];
    }
  }
  return chances;
}

HistoryRates::HistoryRates(const Plan& plan, const Evidence& evidence)
    : state_count(plan.state_count()),
      in_steps(plan.process.time == Time::discrete),
      times(plan.temporal ? &*plan.temporal : nullptr),
      laws(plan.process),
      order(last_states_first(plan.process)),
      first_state_induces(std::ranges::count(plan.process.induced, 0, &InducedTransition::inducer) >
                          0),
      course(std::min(course_length(plan.process, laws), evidence.until)),
      start_chances_(independent_start_chances(plan)) {
  std::array<double, max_states> moves{};
  for (const State state : order) {
    for (const StayLaw::Way& way : laws.of(0, state).ways)
      moves[state] = std::max(moves[state], 1 + moves[way.to]);
    if (plan.process.model.infectious(state)) infectious |= only(state);
  }
  density = std::max(moves[0] / 2, 1.0);
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    for (const bool inward : {true, false}) {
      if (evidence.is_movable[node]) add_links(plan.process, node, inward);
      firsts_.push_back(links_.size());
    }
  }
  for (const Link& link : links_) mean_hazard += link.hazard / static_cast<double>(links_.size());
}

void HistoryRates::add_links(const Process& process, NodeId node, bool inward) {
  const std::span<const Network> layers = process.network->layers_or_self();
  for (std::uint32_t index = 0; index < layers.size(); ++index) {
    const Network& layer = layers[index];
    for (const NodeId other : inward ? layer.in()[node] : layer.out[node]) {
      const NodeId source = inward ? other : node, target = inward ? node : other;
      const ArcId arc = layer.out.arc_between(source, target);
      const ArcId timed =
          times != nullptr && times->is_timed(index) ? times->arc_of(index, arc) : Link::always_on;
      for (const InducedTransition& each : process.induced) {
        const double strength =
            layer.weight(arc) > 0 ? each.strength_in(index, source, target, arc) : 0;
        if (in_steps && strength >= 1) {
          refuse(
              "the contact from node {} to node {} is certain, which leaves the sampler of "
              "histories no way from one history to another; give it a chance below 1",
              quote(process.network->labels[source]), quote(process.network->labels[target]));
        }
        if (strength > 0)
          links_.push_back({other, timed, each.from, each.inducer,
                            as_hazard(strength, process.time) * layer.weight(arc)});
      }
    }
  }
  std::ranges::stable_sort(std::span(links_).subspan(firsts_.back()), {}, [](const Link& link) {
    return std::tuple(link.other, link.from, link.inducer);
  });
}

}  // namespace netspread
