// What a node does by itself once it is infected, until it is back in the first state.
#pragma once

#include <optional>
#include <vector>

#include "model/process.hpp"
#include "theory/period_law.hpp"

namespace netspread {

class NaturalHistory {
 public:
  explicit NaturalHistory(const Process& process);

  /// Whether it is the same for all nodes.
  bool uniform() const;

  /// The mean time in each state, for a node that enters `entry`, a state or a branch. It may be
  /// infinite.
  std::vector<NodeValues> times(State entry) const;
  /// The chance that such a node ever comes to `state`.
  NodeValues chance_to_reach(State entry, State state) const;

  /// The mean length of one visit to a state, if a further chance or rate `also` can end it.
  double mean_sojourn(NodeId node, State state, double also = 0) const;

 private:
  struct Periods {
    DistinctPeriods distinct;
    std::vector<PeriodLaw> laws;

    const PeriodLaw& of(NodeId node) const { return laws[distinct.place_of(node)]; }
  };

  std::vector<double> times_of(NodeId node, State entry, std::optional<State> stop) const;
  NodeId distinct_nodes() const { return uniform() ? 1 : process_.network->node_count(); }

  const Process& process_;
  std::vector<std::optional<Periods>> periods_;  // by state
};

}  // namespace netspread
