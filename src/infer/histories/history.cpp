#include "infer/histories/history.hpp"

namespace netspread {

State History::first_state(NodeId node) const {
  return static_cast<State>(std::ranges::find(of(node), 0.0, &Visit::enter) - of(node).begin());
}

void History::spread(NodeId node, const HistoryRates& rates, int sign) {
  if (!has_moved(node) && !rates.first_state_induces) return;
  for (const Link& link : rates.out_of(node)) {
    Visit& target = of(link.other)[link.from];
    if (target.leave == HUGE_VAL || !at(node, link.inducer).covers(target.leave)) continue;
    const double hazard = rates.hazard_at(link, target.leave);
    if (hazard == 0) continue;
    target.sources += sign;
    target.hazard = target.sources == 0 ? 0 : std::max(target.hazard + sign * hazard, 1e-300);
  }
}

void History::weigh_moves(NodeId node, const HistoryRates& rates) {
  if (!has_moved(node)) return;
  for (const State state : states_below(states_)) {
    Visit& visit = of(node)[state];
    if (visit.leave == HUGE_VAL) continue;
    const StayLaw& law = rates.laws.of(node, state);
    const auto way = std::ranges::find(law.ways, visit.to, &StayLaw::Way::to);
    const StayLaw::Departure departure =
        law.departure(*way, law.ending_at(visit.leave - visit.enter));
    visit = {visit.enter, visit.leave, departure.by_contact * way->by_contact, departure.unaided, 0,
             0,           visit.to};
  }
  for (const Link& link : rates.into(node)) {
    Visit& visit = of(node)[link.from];
    if (visit.leave == HUGE_VAL || !at(link.other, link.inducer).covers(visit.leave)) continue;
    const double hazard = rates.hazard_at(link, visit.leave);
    visit.hazard += hazard;
    visit.sources += hazard > 0 ? 1 : 0;
  }
}

void History::replace(NodeId node, std::span<const Visit> course, const HistoryRates& rates) {
  detach(node, rates);
  std::ranges::copy(course, of(node).begin());
  attach(node, rates);
}

void History::copy(const History& other, std::span<const NodeId> movable) {
  for (const NodeId node : movable) {
    std::ranges::copy(other.of(node), of(node).begin());
    draw_of[node] = other.draw_of[node];
  }
  drawn = other.drawn;
}

}  // namespace netspread
