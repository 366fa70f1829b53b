// When each node was in each state. Without reinfection it visits a state at most once.
//
// A history may have orphans: moves that need a contact, and have none. They get a small weight in
// place of 0. So a chain can find its way to the data, and cross between histories that no change
// of one node joins. Only histories without orphans count, and among them the law is exact.
#pragma once

#include "infer/histories/rates.hpp"

namespace netspread {

struct Visit {
  double enter = HUGE_VAL;  // infinite if it was never in the state
  double leave = HUGE_VAL;  // and if it never left
  // Of the move at `leave`, as in StayLaw::Departure:
  double by_contact = 0, unaided = 0;
  double hazard = 0;
  std::int32_t sources = 0;  // that make up the hazard, which is 0 without any despite rounding
  State to = 0;

  /// Whether it could cause a neighbour's move at this time, which is finite.
  bool covers(double time) const { return enter < time && time <= leave; }
  bool is_orphan() const { return leave < HUGE_VAL && sources == 0 && unaided == 0; }
};

class History {
 public:
  static constexpr std::uint8_t uncounted = UINT8_MAX;

  /// Everyone stays in the first state.
  History(std::size_t nodes, std::size_t states)
      : draw_of(nodes, uncounted), states_(states), visits_(nodes * states) {
    for (std::size_t node = 0; node < nodes; ++node) visits_[node * states].enter = 0;
  }

  std::span<Visit> of(NodeId node) { return {&visits_[node * states_], states_}; }
  std::span<const Visit> of(NodeId node) const { return {&visits_[node * states_], states_}; }
  const Visit& at(NodeId node, State state) const { return visits_[node * states_ + state]; }

  State first_state(NodeId node) const;
  bool has_moved(NodeId node) const {
    return at(node, 0).enter > 0 || at(node, 0).leave < HUGE_VAL;
  }
  bool has_orphan(NodeId node) const { return std::ranges::any_of(of(node), &Visit::is_orphan); }

  /// A node is taken out of its neighbours' hazards while its course changes.
  void detach(NodeId node, const HistoryRates& rates) { spread(node, rates, -1); }
  void attach(NodeId node, const HistoryRates& rates) {
    spread(node, rates, 1);
    weigh_moves(node, rates);
  }

  /// Works out a node's own weights and hazards afresh.
  void weigh_moves(NodeId node, const HistoryRates& rates);

  /// Gives an attached node another course.
  void replace(NodeId node, std::span<const Visit> course, const HistoryRates& rates);

  /// Copies all that can differ.
  void copy(const History& other, std::span<const NodeId> movable);

  // The starts that InitialConditions::draws take by number.
  std::vector<std::uint8_t> draw_of;
  std::vector<std::vector<NodeId>> drawn;

 private:
  void spread(NodeId node, const HistoryRates& rates, int sign);

  std::size_t states_;
  std::vector<Visit> visits_;
};

}  // namespace netspread
