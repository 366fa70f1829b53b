// The times at which a node may move, in one update of its course.
//
// In a short span of steps they are all the steps. Otherwise they are its present times and a
// Poisson scatter of others, which is densest where the neighbours and the data make a move likely.
// With each weighed by one over that density, a draw among them is an exact Gibbs step, as in
// uniformisation [Rao2013]. The end of a fixed period follows from its start, and is not scattered.
#pragma once

#include "infer/histories/history.hpp"

namespace netspread {

class CandidateTimes {
 public:
  struct Point {
    double time;
    StateSet entries;  // the states that can be entered then
    bool is_free;      // or else it only ends fixed periods
  };

  /// The node must be detached. `may_start` asks for times that suit a case at time 0.
  void draw(NodeId node, bool may_start, double density, const History& history,
            const HistoryRates& rates, const Evidence& evidence, Random& random);

  /// Of a free move at a point. `timed_hazard` is that of all timed links into the node then.
  double weight(const Point& point, double timed_hazard) const;

  /// The last point that is not after a time.
  std::size_t locate(double time) const {
    if (has_all_steps_)
      return std::min(static_cast<std::size_t>(std::min(time, 1e9)), points.size() - 1);
    std::size_t later = 0;
    for (const Point& point : points) later += point.time <= time ? 1 : 0;
    return later - 1;
  }

  std::vector<Point> points;  // in order, from time 0

 private:
  struct Window {
    double from, to, density;
  };

  void add_window(double from, double to, double count);
  void find_windows(NodeId node, bool may_start, const History& history, const HistoryRates& rates,
                    const Evidence& evidence);
  void add_free(double time);
  void scatter_on_contacts(NodeId node, const History& history, const HistoryRates& rates,
                           Random& random);
  void add_fixed_ends(NodeId node, const HistoryRates& rates);

  bool in_steps_ = false, has_all_steps_ = false;
  bool holds_all_steps_ = false;  // from the last draw
  double until_ = 0, density_ = 1;
  double per_hazard_ = 0;  // the density on timed contacts
  StateSet free_entries_ = 0;
  std::vector<Window> windows_;
};

}  // namespace netspread
