#include "simulate/methods.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/error.hpp"
#include "model/social.hpp"
#include "simulate/engines/lanes/step_contacts.hpp"

namespace netspread {
namespace {

constexpr TraitName all_traits[] = {
    {trait::discrete_time, "discrete time"},
    {trait::continuous_time, "continuous time"},
    {trait::layers, "layers"},
    {trait::periods, "periods"},
    {trait::periods_by_node, "periods that differ by node"},
    {trait::branches, "branches"},
    {trait::recurrence, "a model whose nodes can come back to a state"},
    {trait::competing_contacts, "contacts that lead from one state to different ones"},
    {trait::linear_threshold, "the model linear-threshold"},
    {trait::any_thresholds,
     "thresholds other than fixed ones without weights, or uniform:0,1 with weights into each node "
     "that add up to at most 1"},
    {trait::bitstring, "the model bitstring"},
    {trait::timed_contacts, "--temporal"},
    {trait::random_start, "--temporal with start=random"},
    {trait::unaligned_contacts,
     "timed contacts in steps with start=random, a period that is not whole, or over 20 million "
     "steps of contact"},
    {trait::transmission_delay, "--transmission-delay"},
    {trait::interventions, "--intervene"},
    {trait::policies, "--policy"},
    {trait::stop_rule, "--stop-when"},
    {trait::drawn_parameters, "--fitted"},
    {trait::each_start, "--infect each"},
    {trait::quasi_stationary, "--quasi-stationary"},
    {trait::steering, "stepping"},
    {trait::own_observer, "a replay"},
};

constexpr Traits when(bool holds, Traits trait) {
  return holds ? trait : 0;
}

Traits traits_of_process(const Process& process) {
  const auto by_node = [](const Sojourn& sojourn) { return !sojourn.by_node.empty(); };
  const auto competes = [&](const InducedTransition& each) {
    return process.has_competing(each.from);
  };
  const bool has_thresholds = process.model.dynamics == Dynamics::linear_threshold;
  return (process.time == Time::discrete ? trait::discrete_time : trait::continuous_time) |
         when(!process.network->layers.empty(), trait::layers) |
         when(!process.sojourns.empty(), trait::periods) |
         when(std::ranges::any_of(process.sojourns, by_node), trait::periods_by_node) |
         when(!process.model.branches.empty(), trait::branches) |
         when(process.can_go_on_for_ever(), trait::recurrence) |
         when(std::ranges::any_of(process.induced, competes), trait::competing_contacts) |
         when(has_thresholds, trait::linear_threshold) |
         when(has_thresholds && !picks_one_neighbour(process) &&
                  (process.thresholds.drawn || !process.network->weights.empty()),
              trait::any_thresholds) |
         when(process.model.dynamics == Dynamics::bitstring, trait::bitstring);
}

Traits traits_of_policies(const Policies& policies) {
  return when(policies.has_interventions(), trait::interventions) |
         when(policies.shown() > 0 || !policies.status_names.empty(), trait::policies) |
         when(policies.stop.has_value(), trait::stop_rule) |
         when(policies.steered, trait::steering);
}

}  // namespace

std::span<const TraitName> trait_names() {
  return all_traits;
}

Traits traits_of(const Problem& problem) {
  const auto is_in_turn = [](const auto& draw) { return draw.selector.in_turn; };
  return traits_of_process(problem.process) | traits_of_policies(problem.policies) |
         when(problem.temporal != nullptr, trait::timed_contacts) |
         when(problem.temporal && problem.temporal->starts_at_random(), trait::random_start) |
         when(problem.delay.has_value(), trait::transmission_delay) |
         when(std::ranges::any_of(problem.starts.draws, is_in_turn), trait::each_start);
}

Traits traits_of(const Plan& plan) {
  return traits_of(static_cast<const Problem&>(plan)) |
         when(plan.temporal && plan.process.time == Time::discrete &&
                  !lanes::StepContacts::serves(plan),
              trait::unaligned_contacts) |
         when(plan.draws != nullptr, trait::drawn_parameters) |
         when(plan.quasi_stationary, trait::quasi_stationary) |
         when(plan.observer != nullptr, trait::own_observer);
}

void Method::require(Traits traits) const {
  for (const TraitName& each : all_traits) {
    if (!serves(traits & each.trait)) refuse("{} can't serve {}; {}", name, each.name, instead);
  }
  if (!serves(traits)) throw std::logic_error("a trait has no name");
}

}  // namespace netspread
