#include "simulate/engines/events/setup.hpp"

#include <algorithm>
#include <cmath>
#include "model/state_graph.hpp"
#include "simulate/engines/frontier/arc_trials.hpp"

namespace netspread::events {
namespace {

std::unique_ptr<GammaSlices> slices_of(const Distribution& law) {
  return GammaSlices::serves(law) ? std::make_unique<GammaSlices>(law) : nullptr;
}

bool every_attempt_succeeds(const Process& process) {
  return std::ranges::all_of(process.induced, [](const InducedTransition& transition) {
    return transition.is_uniform() && transition.strength(0, 0, 0) >= 1;
  });
}

}  // namespace

Setup::Setup(const Plan& whole_plan, const Control& control)
    : plan(whole_plan),
      out(plan.network().out),
      horizon(plan.until.value_or(never)),
      clock(plan),
      states(transitions_by_state(plan.process)) {
  const Process& process = plan.process;
  for (const InducedTransition& transition : process.induced) {
    InducedSampler& sampler = induced.emplace_back(
        InducedSampler{&transition, static_cast<std::uint8_t>(induced.size())});
    if (!plan.delay || !process.infects(transition)) sampler.rates.emplace(transition, control);
  }
  for (const Sojourn& sojourn : process.sojourns)
    if (sojourn.by_node.empty()) sojourn_slices[sojourn.from] = slices_of(sojourn.period);
  if (plan.delay && every_attempt_succeeds(process)) delay_slices = slices_of(*plan.delay);
  // A caller can move anyone anywhere. Attempts without memory are drawn afresh when that happens.
  const StateGraph graph = plan.state_graph();
  for (const State state : states_below(states.size()))
    later_states[state] =
        plan.policies.steered && plan.delay ? ~StateSet{0} : graph.reached(graph.next(state));
}

void Setup::finish(Run& run, Tally& tally, Outcomes& outcomes) const {
  if (run.has_stopped()) return run.finish(run.now(), tally, outcomes);
  run.finish(plan.until && run.can_change_after(horizon) ? horizon : run.last_move(), tally,
             outcomes);
}

double Setup::chance(const InducedTransition& transition, NodeId source, ArcId arc, double factor) {
  return probability_of_any(
      transition.strength(source, transition.network->out.ends[arc], arc) * factor,
      transition.network->weight(arc));
}

}  // namespace netspread::events
