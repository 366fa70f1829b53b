#pragma once
#include <algorithm>
#include <bit>
#include "simulate/engines/lanes/word_policies.hpp"
#include "simulate/plan.hpp"
#include "simulate/policies/scaling_schedule.hpp"
#include "simulate/policies/status_board.hpp"

namespace netspread::lanes {

/// What multiplies the chances of a block's present step: scalings, statuses and times of contact.
/// It goes by nodes, not by places.
struct Conditions {
  explicit Conditions(const Plan& whole_plan)
      : plan(whole_plan), scalings(plan.policies.scalings) {}

  StatusSet held(NodeId node, std::uint32_t lane) const {
    return board == nullptr ? 0 : board->held(node, lane);
  }

  void prefetch(NodeId node) const {
    if (board == nullptr || plan.policies.statuses.empty()) return;
    __builtin_prefetch(&board->has(node, 0));
    __builtin_prefetch(&board->has(node, plan.policies.statuses.size() - 1));
  }

  /// Of an arc in one lane, if it counts as so many contacts.
  double chance(std::size_t index, NodeId source, NodeId target, ArcId arc, double tries,
                std::uint32_t lane) const {
    double factor = scalings.now().of_induced(index, source, target);
    for (const StatusEffects::Effect& effect : plan.policies.effects.on_induced(index)) {
      const double of_source[] = {1, effect.source}, of_target[] = {1, effect.target};  // no branch
      factor *= of_source[board->has(source, effect.status).has(lane)] *
                of_target[board->has(target, effect.status).has(lane)];
    }
    return probability_of_any(
        std::min(plan.process.induced[index].strength(source, target, arc) * factor, 1.0), tries);
  }

  /// The lanes in which one of these statuses makes a factor 0.
  Word blocked(NodeId node, StatusSet statuses) const {
    return statuses == 0 ? Word{} : board->has_any(node, statuses);
  }
  /// The statuses in use that do so, at one end of a transition.
  StatusSet blocking(std::span<const StatusEffects::Effect> effects,
                     double StatusEffects::Effect::*end) const {
    StatusSet statuses = 0;
    for (const StatusEffects::Effect& effect : effects)
      statuses |= StatusSet{effect.*end == 0} << effect.status;
    return statuses == 0 ? 0 : statuses & board->in_use();
  }

  /// Parts the lanes by which of `statuses` the node has, and calls visit(lanes, those it has).
  template <typename Visit>
  void for_each_class(NodeId node, const Word& lanes, StatusSet statuses, Visit visit,
                      StatusSet has = 0) const {
    if (!lanes.any()) return;
    if (statuses == 0) return visit(lanes, has);
    const Word& with = board->has(node, std::countr_zero(statuses));
    for_each_class(node, lanes & with, statuses & (statuses - 1), visit,
                   has | (statuses & -statuses));
    for_each_class(node, lanes.without(with), statuses & (statuses - 1), visit, has);
  }

  const Plan& plan;
  ScalingSchedule scalings;
  const StatusBoard<Word>* board = nullptr;
  std::uint32_t step = 0;
};

}  // namespace netspread::lanes
