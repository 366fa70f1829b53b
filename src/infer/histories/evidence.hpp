#pragma once

#include "infer/data.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// The observations by node, and what follows from them whatever the parameters' values.
class Evidence {
 public:
  struct Row : Observation {
    StateSet possible;  // at its time, given the rows so far
    StateSet later;     // and after that
  };

  /// The time `end` becomes `horizon`. Refuses rows that no course of a node can give.
  Evidence(const Plan& plan, const Observations& data, double horizon);

  std::span<const Row> of(NodeId node) const {
    return {rows_.data() + firsts_[node], rows_.data() + firsts_[node + 1]};
  }

  /// The first row by which the node must have left the first state, if any.
  const Row* requirement(NodeId node) const;

  std::string file;
  double until;
  std::vector<NodeId> movable;  // all but those known to stay in the first state
  std::vector<bool> is_movable;
  Adjacency neighbours;  // among the movable, either way round

 private:
  void list_neighbours(const Network& network);

  std::vector<Row> rows_;
  std::vector<std::size_t> firsts_;
};

/// Hops from a node; `no_node` for those that it can't reach.
std::vector<NodeId> hops_from(NodeId node, const Adjacency& neighbours);

}  // namespace netspread
