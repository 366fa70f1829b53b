// Draws one node's whole course given all the others', by backward filtering and forward sampling
// over candidate times.
#pragma once

#include "infer/histories/candidate_times.hpp"

namespace netspread {

class CourseSampler {
 public:
  /// All must outlive it; the rates may change between nodes.
  CourseSampler(History& history, const HistoryRates& rates, const Evidence& evidence,
                Random& random)
      : history_(history), rates_(rates), evidence_(evidence), random_(random) {}

  /// Weighs all courses of a detached node.
  void weigh(NodeId node, bool may_start);

  /// After that, on one scale: the weight of the courses that start in a state, and of those that
  /// start as HistoryRates::start_chances() say.
  double weight_from(State start) const { return cell(0, start).future; }
  double weight_by_chance() const;

  /// And these give it such a course. The weight must be above 0.
  void draw_from(State start);
  void draw_by_chance();

  /// All of it for an attached node. Returns false, and changes nothing, if it finds no course.
  bool redraw(NodeId node, std::optional<State> start);

  double orphan_weight = 0;  // in place of a hazard
  bool is_eager =
      false;        // to be infectious, at any cost; no exact step, but a way to a first history
  double work = 0;  // so far, in units of roughly 10 ns

 private:
  /// A state, at a point and in the gap that follows it.
  struct Cell {
    double stay = 0;                      // the weight of the gap; its logarithm at first
    double slope = 0;                     // what is added to the hazards of staying, from here on
    double hazard = 0, timed_hazard = 0;  // of a move at the point; the first starts as differences
    double future = 0;  // the weight of all that follows, if the state is entered at the point
    std::int32_t sources = 0;
  };

  Cell& cell(std::size_t point, State state) { return cells_[state * (count_ + 1) + point]; }
  const Cell& cell(std::size_t point, State state) const {
    return cells_[state * (count_ + 1) + point];
  }
  double time_of(std::size_t point) const { return edges_[point]; }

  void add_exposure(State state, const Link& link, const Visit& other);
  void add_sources();
  void add_targets();
  void add_observations();
  void close_gaps(State state);
  void leave_logarithms();
  double move_weight(double by_contact, double unaided, double contacts) const {
    return contacts > 0 || unaided > 0 ? by_contact * contacts + unaided
                                       : by_contact * orphan_weight;
  }
  double log_gain(const Visit& target, double hazard) const;
  template <typename Take>
  void for_each_departure(std::size_t entry, State state, Take take) const;
  void look_back(State state);

  History& history_;
  const HistoryRates& rates_;
  const Evidence& evidence_;
  Random& random_;
  NodeId node_ = 0;
  CandidateTimes times_;
  std::size_t count_ = 0;
  std::vector<double> edges_, tops_;  // of the gaps
  std::vector<double> weights_;       // of a free move at each point
  std::vector<Cell> cells_;
};

}  // namespace netspread
