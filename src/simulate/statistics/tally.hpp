// What engines record. All of it is integers, or belongs to one run, so it merges exactly.
#pragma once

#include <cstdint>
#include <vector>

#include <cstring>
#include <map>
#include "simulate/plan.hpp"
#include "simulate/statistics/census.hpp"
#include "simulate/statistics/incidence.hpp"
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

/// Where each of a run's further figures stands. There are none for Detail::outcomes.
struct FigurePlaces {
  explicit FigurePlaces(const Plan& plan)
      : time_in(plan.quantity_count() + 1),
        fired(time_in + plan.policies.status_names.size()),
        first_fired(fired + plan.policies.shown()),
        by_layer(first_fired + plan.policies.shown()),
        stopped(by_layer + plan.network().layers.size()),
        width(plan.detail == Detail::outcomes ? 0 : stopped + (plan.policies.stop ? 1 : 0)) {}

  std::size_t entered = 0;  // for each quantity of a Census
  std::size_t time_in;      // for each status
  std::size_t fired;        // for each policy
  std::size_t first_fired;  // NaN if it never did
  std::size_t by_layer;     // the infections in each
  std::size_t stopped;      // 1 if the condition ended the run
  std::size_t width;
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
        places(plan),
        figures(plan.runs * places.width),
        logs(plan.logged_runs),
        stationary(plan.quasi_stationary ? plan.runs : 0) {}

  /// Fills in a run's final counts, entries and infections.
  void record_counts(const Plan& plan, std::size_t run, const Census& census, std::uint32_t lane);

  std::vector<Row> rows;
  std::vector<std::uint32_t> finals;  // [run][state]
  FigurePlaces places;
  std::vector<double> figures;          // [run][place]
  std::vector<std::vector<Move>> logs;  // of the first runs
  std::vector<Stationary> stationary;   // empty unless the plan asks for it
  std::uint64_t events_logged = 0;      // by this process, to keep within the limit; no result
};

/// With the spacing that the curves start out with.
Series empty_series(const Plan& plan);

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

  /// Adds to the sum of the times of a node's first infection, in units of Plan::time_quantum().
  void add_infection_time(NodeId node, std::uint64_t quanta) {
    const std::uint64_t sum = time_digits(node) + quanta;
    std::memcpy(&nodes_[node * width_ + width_ - 3], &sum, sizeof sum);
    if (sum < quanta) ++time_carries_[node];
  }
  double infection_time_sum(NodeId node) const;

  void merge(Tally other);
  /// Fills in the counts that engines may leave out, once all runs are merged.
  void complete(const Plan& plan);

  /// Every member, for base/packing.hpp. One that is left out is lost between machines.
  auto fields() {
    return std::tie(series, major_series, incidence, major_incidence, ever_by_group, width_, nodes_,
                    time_carries_);
  }

  // Until complete(), a major outbreak is only in the curves of those.
  Series series, major_series;
  Incidence incidence, major_incidence;
  std::vector<Histogram> ever_by_group;

 private:
  std::uint64_t time_digits(NodeId node) const {
    std::uint64_t sum = 0;
    std::memcpy(&sum, &nodes_[node * width_ + width_ - 3], sizeof sum);
    return sum;
  }

  std::size_t width_ = 0;
  std::vector<std::uint32_t> nodes_;  // for each: its states, two words of time, and its infections
  std::map<NodeId, std::uint64_t> time_carries_;
};

}  // namespace netspread
