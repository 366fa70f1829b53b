#include "model/policy.hpp"
#include <algorithm>
#include <bit>
#include <utility>

namespace netspread {

StateSet Policy::origins() const {
  StateSet states = 0;
  for (const Move& move : moves) states |= only(move.from);
  return states;
}

StateSet Policy::destinations() const {
  StateSet states = 0;
  for (const Move& move : moves) states |= only(move.to);
  return states;
}

bool Policy::infects(const Model& model) const {
  return std::ranges::any_of(
      moves, [&](Move move) { return !model.infected(move.from) && model.infected(move.to); });
}

std::size_t Policies::shown() const {
  return list.size() - std::ranges::count(list, "", &Policy::name);
}

bool Policies::has_interventions() const {
  return shown() < list.size() || (!scalings.empty() && scalings[0].status == 0);
}

StatusSet Policies::permanent() const {
  StatusSet kept = ~ended_by_caller;
  for (const Policy& policy : list) {
    if (policy.lifts || policy.lasts || policy.until) kept &= ~(StatusSet{1} << policy.status);
  }
  return kept;
}

StateSet Policies::origins() const {
  StateSet states = steered ? ~StateSet{0} : 0;
  for (const Policy& policy : list) states |= policy.origins();
  return states;
}

const Policy* Policies::self_sustaining() const {
  const StatusSet passing = ~permanent();
  std::array<StatusSet, 32> leads_to{};
  for (std::size_t round = 0; round < statuses.size(); ++round) {
    for (const Policy& policy : list) {
      if (!policy.is_endless() || !policy.sets_status || !holds(passing, policy.status)) continue;
      const StatusSet watched = policy.trigger == Policy::Trigger::condition
                                    ? quantities[policy.when.quantity].nodes.statuses
                                    : policy.on.statuses;
      if (watched == 0) continue;
      leads_to[std::countr_zero(watched)] |=
          StatusSet{1} << policy.status | leads_to[policy.status];
      if ((leads_to[std::countr_zero(watched)] & watched) != 0) return &policy;
    }
  }
  return nullptr;
}

bool Policies::moves_go_round() const {
  // States from which no move leads on are struck off, until only circles are left.
  StateSet left = ~StateSet{0};
  for (StateSet before = 0; before != left;) {
    before = std::exchange(left, 0);
    for (const Policy& policy : list) {
      for (const auto [from, to] : policy.moves) left |= contains(before, to) ? only(from) : 0;
    }
  }
  return left != 0;
}

double Policies::highest_factor(std::size_t induced) const {
  double factor = 1;
  for (const double time : switch_times(scalings))
    factor = std::max(factor, Scalings(scalings, time).induced_bound(induced));
  for (const Scaling& each : scalings)
    factor *= each.status != 0 ? std::max(each.induced[induced], 1.0) : 1;
  return factor * StatusEffects::bound(effects.on_induced(induced));
}

bool Policies::can_scale(std::size_t spontaneous) const {
  return !effects.on_spontaneous(spontaneous).empty() ||
         std::ranges::any_of(
             scalings, [&](const Scaling& each) { return each.spontaneous[spontaneous] != 1; });
}

}  // namespace netspread
