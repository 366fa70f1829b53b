#include "simulate/events/rules.hpp"

#include "simulate/arc_trials.hpp"

namespace netspread::events {
namespace {

void find_later_states(const Plan& plan, std::vector<StateRule>& states) {
  for (const Contact& contact : plan.process.contacts) {
    states[contact.from].leads_to |= 1U << contact.to;
  }
  for (const Intervention& each : plan.interventions) {
    if (each.kind == Intervention::Kind::move) states[0].leads_to |= 1U << each.state;
  }
  for (StateRule& state : states) {
    if (state.stay != nullptr) state.leads_to |= 1U << state.stay->to;
    for (const Exit* exit : state.exits) state.leads_to |= 1U << exit->to;
  }
  for (const State via : states_below(states.size())) {
    for (StateRule& state : states) {
      if (state.can_become(via)) state.leads_to |= states[via].leads_to;
    }
  }
}

std::unique_ptr<GammaSlices> slices_of(const Distribution& law) {
  return GammaSlices::serves(law) ? std::make_unique<GammaSlices>(law) : nullptr;
}

bool every_attempt_succeeds(const Process& process) {
  return std::ranges::all_of(process.contacts, [&](const Contact& contact) {
    return process.depends_on_target_only(contact) && contact.susceptibility.uniform() &&
           contact.strength(0, 0, 0) >= 1;
  });
}

}  // namespace

Rules::Rules(const Plan& whole_plan, const Control& control)
    : plan(whole_plan),
      out(plan.network().out),
      horizon(plan.until.value_or(never)),
      clock(plan),
      states(plan.state_count()) {
  const Process& process = plan.process;
  contacts.reserve(process.contacts.size());  // so that pointers to them stay valid
  for (const Contact& contact : process.contacts) {
    const auto index = static_cast<std::uint8_t>(contacts.size());
    ContactRule& rule = contacts.emplace_back(ContactRule{&contact, index});
    if (!plan.delay || !infects(process.model, contact))
      rule.rates.emplace(process, contact, control);
    states[contact.by].contacts.push_back(&rule);
    states[contact.from].exposed = true;
  }
  for (const Exit& exit : process.exits) {
    if (exit.value.max() > 0) states[exit.from].exits.push_back(&exit);
  }
  for (const Stay& stay : process.stays) {
    states[stay.from].stay = &stay;
    states[stay.from].stay_slices = slices_of(stay.period);
  }
  if (plan.delay && every_attempt_succeeds(process)) delay_slices = slices_of(*plan.delay);
  find_later_states(plan, states);
  for (NodeId node = 0; node < out.node_count(); ++node) {
    if (states[plan.starts.fixed[node]].acts()) fixed_actors.push_back(node);
  }
}

double Rules::chance(const Contact& contact, NodeId source, ArcId arc, double factor) const {
  const double each_try = contact.strength(source, out.ends[arc], arc) * factor;
  const std::vector<double>& weights = plan.network().weights;
  return weights.empty() ? each_try : chance_of_any(each_try, weights[arc]);
}

}  // namespace netspread::events
