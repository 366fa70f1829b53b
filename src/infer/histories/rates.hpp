#pragma once

#include "infer/histories/evidence.hpp"
#include "infer/stay_law.hpp"

namespace netspread {

/// A way in which one end of an arc can move the other.
struct Link {
  static constexpr ArcId always_on = UINT32_MAX;

  NodeId other;
  ArcId timed_arc;  // of the temporal network
  State from, inducer;
  double hazard;
};

/// A plan at some values, arranged by node for the sampler of histories.
class HistoryRates {
 public:
  /// It keeps the address of the plan's temporal network. Refuses contacts that are certain.
  HistoryRates(const Plan& plan, const Evidence& evidence);

  /// Links with the same other end and states are next to each other.
  std::span<const Link> into(NodeId node) const { return links(2 * std::size_t{node}); }
  std::span<const Link> out_of(NodeId node) const { return links(2 * std::size_t{node} + 1); }

  /// What a link adds to the hazard of a move at this time.
  double hazard_at(const Link& link, double time) const {
    return link.timed_arc == Link::always_on
               ? link.hazard
               : link.hazard * times->share_before(link.timed_arc, time, in_steps);
  }

  /// For each state, if no draw of a number of nodes takes the node.
  std::span<const double> start_chances(NodeId node) const {
    return std::span(start_chances_).subspan(node * state_count, state_count);
  }

  std::size_t state_count;
  bool in_steps;
  const TemporalNetwork* times;
  StayLaws laws;
  std::vector<State> order;  // of last_states_first()
  StateSet infectious = 0;
  bool first_state_induces;
  double course;           // see course_length()
  double density;          // of candidate times, as a factor: long courses need more
  double mean_hazard = 0;  // of a link

 private:
  std::span<const Link> links(std::size_t row) const {
    return {links_.data() + firsts_[row], links_.data() + firsts_[row + 1]};
  }
  void add_links(const Process& process, NodeId node, bool inward);

  std::vector<Link> links_;
  std::vector<std::size_t> firsts_{0};
  std::vector<double> start_chances_;
};

/// Roughly how long a case goes on. It is infinite if a state that infects is never left unaided.
double course_length(const Process& process, const StayLaws& laws);

/// As HistoryRates::start_chances(), for all nodes.
std::vector<double> independent_start_chances(const Plan& plan);

}  // namespace netspread
