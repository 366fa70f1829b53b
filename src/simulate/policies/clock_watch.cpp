#include "simulate/policies/clock_watch.hpp"

#include <numeric>

#include "base/text.hpp"

namespace netspread {
namespace {

bool can_block(std::span<const StatusEffects::Effect> effects) {
  return std::ranges::any_of(
      effects, [](const auto& effect) { return effect.source == 0 || effect.target == 0; });
}

bool is_sure_to_end(const StateTransitions& own, const Plan& plan) {
  const auto is_sure = [&](const SpontaneousTransition* exit) {
    const std::size_t index = plan.process.index_of(*exit);
    const auto stops_it = [&](const Scaling& each) { return each.spontaneous[index] == 0; };
    return exit->value.min() > 0 && !can_block(plan.policies.effects.on_spontaneous(index)) &&
           std::ranges::none_of(plan.policies.scalings, stops_it);
  };
  return own.sojourn != nullptr || std::ranges::any_of(own.spontaneous, is_sure);
}

}  // namespace

ClockWatch::ClockWatch(const Plan& plan) : state_count_(plan.state_count()) {
  const auto clock = std::ranges::find_if(plan.policies.list, &Policy::is_endless_clock);
  if (plan.until || plan.policies.steered || clock == plan.policies.list.end()) return;
  clock_ = &*clock;
  const auto blocks = [](const Scaling& each) {
    return each.status != 0 &&
           (std::ranges::count(each.induced, 0) > 0 || std::ranges::count(each.spontaneous, 0) > 0);
  };
  const auto moves = [](const Policy& each) {
    return !each.is_intervention() && !each.moves.empty();
  };
  can_block_ = std::ranges::any_of(plan.policies.scalings, blocks) ||
               std::ranges::any_of(plan.policies.list, moves);
  const auto allow_for = [&](double rate) {
    if (rate > 0) longest_wait_ = std::max(longest_wait_, 1 / rate);
  };
  const StatusEffects& effects = plan.policies.effects;
  const std::vector<StateTransitions> states = transitions_by_state(plan.process);
  for (const State state : states_below(state_count_)) {
    if (is_sure_to_end(states[state], plan)) {
      passing_.push_back(state);
      continue;
    }
    for (const std::size_t index : states[state].induces) {
      can_block_ |= plan.delay || can_block(effects.on_induced(index));
      const InducedTransition& each = plan.process.induced[index];
      allow_for(each.beta * each.infectivity.mean() * each.susceptibility.mean());
    }
    for (const SpontaneousTransition* exit : states[state].spontaneous) {
      can_block_ |= can_block(effects.on_spontaneous(plan.process.index_of(*exit)));
      allow_for(exit->value.mean());
    }
  }
}

void ClockWatch::refuse_standstill(const Census& census, std::uint32_t lanes, double time) {
  if (!can_block_) return;
  const std::uint64_t* entered = census.entered(0, 0);
  const std::uint64_t moves = std::reduce(entered, entered + state_count_ * lanes);
  quiet_rounds_ = std::exchange(moves_, moves) == moves ? quiet_rounds_ + 1 : 0;
  if (quiet_rounds_ <= 1) quiet_since_ = time;
  if (quiet_rounds_ < (time - quiet_since_ > 300 * longest_wait_ ? 200 : 20'000)) return;
  refuse(
      "{}: the policy {} repeats for ever, and by time {} statuses have held the outbreak still "
      "through {} rounds of policies; set --until",
      clock_->where, quote(clock_->name), readable(time),
      readable(static_cast<double>(quiet_rounds_)));
}

}  // namespace netspread
