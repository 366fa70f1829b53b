#include "simulate/engines/lanes/population.hpp"

namespace netspread::lanes {

Word lanes_that_can_transmit(const Population& population, const Layout& layout,
                             const Conditions& conditions, Word asked, Run::When when) {
  const Plan& plan = conditions.plan;
  const bool now = when == Run::When::now;
  const Scalings& scalings = now ? conditions.scalings.now() : conditions.scalings.lasting();
  const StatusSet counted = now ? ~StatusSet{0} : plan.policies.permanent();
  const Word all = asked;
  for (const InducedTransition& transition : plan.process.induced) {
    const std::size_t index = plan.process.index_of(transition);
    const auto effects = plan.policies.effects.on_induced(index);
    const StatusSet at_source =
        counted & conditions.blocking(effects, &StatusEffects::Effect::source);
    const StatusSet at_target =
        counted & conditions.blocking(effects, &StatusEffects::Effect::target);
    const TemporalNetwork* times =
        plan.temporal && plan.temporal->is_timed(transition.layer) ? &*plan.temporal : nullptr;
    const Adjacency& out = transition.network->out;
    population.occupied[transition.inducer].for_each_while([&](NodeId place) {
      const NodeId source = layout.node_at[place];
      const Word sending = (population.words[transition.inducer][place] & asked)
                               .without(conditions.blocked(source, at_source));
      for (ArcId arc = out.offsets[source]; sending.any() && arc < out.offsets[source + 1]; ++arc) {
        const NodeId target = out.ends[arc];
        const Word met =
            sending & asked & population.words[transition.from][layout.place_of[target]];
        if (!met.any() || !transition.is_open(source, target, arc) ||
            scalings.of_induced(index, source, target) == 0)
          continue;
        if (times != nullptr &&
            !times->has_contact_after(times->arc_of(transition.layer, arc), conditions.step))
          continue;
        asked = asked.without(met.without(conditions.blocked(target, at_target)));
      }
      return asked.any();
    });
  }
  return all.without(asked);
}

Word lanes_that_can_leave(const Population& population, const Layout& layout,
                          const Conditions& conditions) {
  const Plan& plan = conditions.plan;
  Word lanes{};
  for (const Sojourn& sojourn : plan.process.sojourns) {
    for (const Word& word : population.words[sojourn.from]) lanes = lanes | word;
  }
  for (const SpontaneousTransition& transition : plan.process.spontaneous) {
    const std::size_t index = plan.process.index_of(transition);
    const StatusSet closing =
        plan.policies.permanent() & conditions.blocking(plan.policies.effects.on_spontaneous(index),
                                                        &StatusEffects::Effect::target);
    population.occupied[transition.from].for_each_while([&](NodeId place) {
      const NodeId node = layout.node_at[place];
      const bool open = transition.value[node] > 0 &&
                        conditions.scalings.lasting().of_spontaneous(index, node) > 0;
      if (open)
        lanes = lanes |
                population.words[transition.from][place].without(conditions.blocked(node, closing));
      return true;
    });
  }
  return lanes;
}

}  // namespace netspread::lanes
