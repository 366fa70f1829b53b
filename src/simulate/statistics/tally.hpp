// What engines record. All of it is integers, or belongs to one run, so it merges exactly.
#pragma once

#include <cstdint>
#include <vector>

#include "simulate/plan.hpp"
#include "simulate/statistics/series.hpp"

namespace netspread {

inline constexpr NodeId no_node = UINT32_MAX;

/// A change of state.
struct Move {
  double time;
  NodeId node;
  NodeId source;  // the neighbour that caused it, or no_node
  State from;
  State to;

  auto fields() { return std::tie(time, node, source, from, to); }
};

/// A row for each run. Workers share it, as each writes only the rows of its own runs.
/// Between machines it travels in pieces: see PartialEnsemble::Part.
struct Outcomes {
  struct Row {
    std::uint32_t ever_infected = 0;  // the final size
    std::uint32_t peak = 0;           // the most nodes that were infectious at once
    double peak_time = 0;             // when that first happened
    double end_time = 0;              // from when nothing could change, or else `until`

    bool operator==(const Row&) const = default;
    auto fields() { return std::tie(ever_infected, peak, peak_time, end_time); }
  };

  /// The number infected, averaged over the second half of a quasi-stationary run.
  struct Stationary {
    double mean = 0;
    double mean_square = 0;
    std::uint64_t revivals = 0;

    auto fields() { return std::tie(mean, mean_square, revivals); }
  };

  explicit Outcomes(const Plan& plan)
      : rows(plan.runs),
        finals(std::size_t{plan.runs} * plan.state_count()),
        logs(plan.logged_runs),
        stationary(plan.quasi_stationary ? plan.runs : 0) {}

  std::vector<Row> rows;
  std::vector<std::uint32_t> finals;    // [run][state]
  std::vector<std::vector<Move>> logs;  // of the first runs
  std::vector<Stationary> stationary;   // empty unless the plan asks for it
  std::uint64_t events_logged = 0;      // by this process, to keep within the limit; no result
};

/// Sums over runs. Each worker has its own.
class Tally {
 public:
  explicit Tally(const Plan& plan);
  Tally() = default;  // to unpack into

  /// Runs in which a node ended in a state. There is no need to count those in which it ended in
  /// its fixed start state, which is what lets a small outbreak cost little.
  std::uint32_t& ended_in(NodeId node, State state) { return nodes_[node * width_ + state]; }
  /// Runs in which a node was infected; likewise not needed if it always starts so.
  std::uint32_t& ever_infected(NodeId node) { return nodes_[node * width_ + width_ - 1]; }

  std::uint32_t ended_in(NodeId node, State state) const { return nodes_[node * width_ + state]; }
  std::uint32_t ever_infected(NodeId node) const { return nodes_[node * width_ + width_ - 1]; }

  void merge(Tally other);
  /// Fills in the counts that engines may leave out, once all runs are merged.
  void complete(const Plan& plan);

  /// Every member, for base/packing.hpp. One that is left out is lost between machines.
  auto fields() { return std::tie(series, ever_by_group, width_, nodes_); }

  Series series;
  std::vector<Histogram> ever_by_group;

 private:
  std::size_t width_ = 0;
  std::vector<std::uint32_t> nodes_;
};

}  // namespace netspread
